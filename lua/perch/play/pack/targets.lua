---Turns a difficulty, as a user gives it, into the share of plays that should win each level of a pack.
local SHARES = { easy = 0.9, medium = 0.5, hard = 0.15 }

---@param word any
---@return number
local function share_of(word)
  local share = SHARES[tostring(word):lower()] or tonumber(word)
  if not share or not (share >= 0 and share <= 1) then
    local valid = "easy, medium and hard, or the share of plays that win, from 0 to 1"
    error(("unknown difficulty '%s'; the difficulties are %s"):format(tostring(word), valid), 0)
  end
  return share
end

---It raises an error that lists the valid names.
---@param difficulty string|number|(string|number)[] such as "easy,hard": the pack runs evenly through them
---@param count integer
---@return number[] shares
return function(difficulty, count)
  local stops = {}
  if type(difficulty) == "string" then
    for word in (difficulty .. ","):gmatch "([^,]*)," do
      stops[#stops + 1] = share_of(word:match "^%s*(.*%S)" or "")
    end
  elseif type(difficulty) == "table" then
    for index = 1, math.max(#difficulty, 1) do
      stops[index] = share_of(difficulty[index])
    end
  else
    stops[1] = share_of(difficulty)
  end
  local shares = {}
  for index = 1, count do
    local place = 1 + (#stops - 1) * (index - 1) / math.max(count - 1, 1)
    local from, to = stops[math.floor(place)], stops[math.ceil(place)]
    shares[index] = from + (to - from) * (place % 1)
  end
  return shares
end
