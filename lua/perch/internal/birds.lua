---Turns the birds that a user chose, as "red,black" or a list, into the game's types.
local NAMES = { "red", "blue", "yellow", "black", "white" }
local MOST = 1000

local TYPES = {}
for _, name in ipairs(NAMES) do
  local bird = "Bird" .. name:gsub("^.", string.upper)
  TYPES[name], TYPES[bird:lower()] = bird, bird
end

---It raises an error that lists the valid names.
---@param given string|string[] colours or types, in any case
---@return string[] birds such as "BirdRed"
return function(given)
  local words = given
  if type(given) == "string" then
    words = {}
    for word in (given .. ","):gmatch "([^,]*)," do
      words[#words + 1] = word:match "^%s*(.*%S)" or ""
    end
  elseif type(given) ~= "table" then
    error("'birds' must be a list such as \"red,black\", not " .. type(given), 0)
  end
  if #words == 0 or #words > MOST then
    error(("choose from 1 to %d birds, not %d"):format(MOST, #words), 0)
  end
  local birds = {}
  for index, word in ipairs(words) do
    birds[index] = TYPES[tostring(word):lower()]
    if not birds[index] then
      error(("unknown bird '%s'; the birds are %s"):format(tostring(word), table.concat(NAMES, ", ")), 0)
    end
  end
  return birds
end
