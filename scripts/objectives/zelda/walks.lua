-- Exact walking distances and an exact number of enemies. The best value is 0.
-- perch evolve --game zelda --fitness scripts/objectives/zelda/walks.lua --set to_key=40 --target 0 -o walks
local parameters = ...
local to_key, to_door, enemies = parameters.to_key or 30, parameters.to_door or 25, parameters.enemies or 6

---@param level perch.TileLevel
---@return number
return function(level)
  local first, second = level:steps("player", "key", "wall"), level:steps("key", "door", "wall")
  if not (first and second) then
    return #level.cells
  end
  return math.abs(first - to_key) + math.abs(second - to_door) + math.abs(level:count "enemy" - enemies)
end
