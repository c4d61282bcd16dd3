-- Exactly three platforms, all at least 1.5 units clear of the ground, and a pig just above each.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local miss = 4 * math.abs(level:count { kind = "platform" } - 3)
  for _, platform in level:pieces { kind = "platform" } do
    local box, has_pig = perch.level.bounds(platform), false
    for _, pig in level:pieces { kind = "pig" } do
      has_pig = has_pig or pig.x > box.left and pig.x < box.right and pig.y > box.top and pig.y < box.top + 2
    end
    miss = miss + math.max(0, perch.level.ground + 1.5 - box.bottom) + (has_pig and 0 or 1)
  end
  return miss
end
