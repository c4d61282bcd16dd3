-- Three pigs, each within a quarter of a unit of its own place.
local PLACES = { { x = -1, y = -1.5 }, { x = 3, y = 1 }, { x = 7, y = -2 } }

---@param level perch.Level
---@return number
return function(level)
  local miss = math.abs(level:count { kind = "pig" } - #PLACES)
  for _, place in ipairs(PLACES) do
    local nearest = 20
    for _, pig in level:pieces { kind = "pig" } do
      nearest = math.min(nearest, math.sqrt((pig.x - place.x) ^ 2 + (pig.y - place.y) ^ 2))
    end
    miss = miss + math.max(0, nearest - 0.25)
  end
  return miss
end
