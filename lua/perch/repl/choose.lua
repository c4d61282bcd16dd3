---choose(): perch.breeder with pictures and a question.
local breeder = require "perch.breeder"
local input = require "perch.repl.input"
local show = require "perch.repl.show"

local PROMPT = "generation %d: favourites (such as 1 3), [n]ew levels, [u]ndo or [q]uit? "

---@param answer string
---@param levels perch.Level[]
---@return integer[]? places nil unless the answer is a list of places
---@return perch.Level[]? favourites
local function parse_places(answer, levels)
  local places, favourites = {}, {}
  for word in answer:gmatch "[^%s,]+" do
    local place = tonumber(word)
    if not levels[place] then
      return nil
    end
    places[#places + 1], favourites[#favourites + 1] = place, levels[place]
  end
  return places[1] and places, favourites
end

---@param settings? perch.BreederOptions
---@param keep fun(favourites: perch.Level[]) hears of each pick
---@return perch.Level[] favourites the last ones picked, or else the levels on offer
local function choose(settings, keep)
  local session, picks = breeder.new(settings), {}
  show.levels(session.levels)
  while true do
    local answer = (input.read(PROMPT:format(session.generation)) or "q"):lower():match "^%s*(.-)%s*$"
    local places, favourites = parse_places(answer, session.levels)
    if answer == "q" or answer == "quit" then
      return picks[session.generation] or session.levels
    elseif answer == "u" or answer == "undo" then
      show.levels(session:undo())
    elseif places or answer == "n" or answer == "new" then
      local liked = places and favourites or picks[session.generation]
      picks[session.generation + 1] = liked
      keep(liked or session.levels)
      show.levels(session:pick(places or {}))
    else
      print(("Type numbers from 1 to %d, or n, u or q."):format(#session.levels))
    end
  end
end

return choose
