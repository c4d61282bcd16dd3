-- Sturdiness: minus the steepest slope, in degrees, on which a level stands whichever way it is tilted. One
-- that falls on flat ground gets 1. Parameters: the `step` between slopes, and how many `steps` there are.
local perch = require "perch"

local parameters = ...
local step, steps = parameters.step or 1, parameters.steps or 15
local SLAB = 0.64 -- the side of a platform
local MARGIN = 1

---A copy on a slab, which is turned about the middle of its top and raised clear of the ground.
---@param level perch.Level
---@param degrees number
---@return perch.Level
local function tilted(level, degrees)
  local copy, box, ground = level:copy(), level:bounds(), perch.level.ground
  local middle, half = (box.left + box.right) / 2, box.width / 2 + MARGIN
  copy:add { type = "Platform", x = middle, y = ground - SLAB / 2, scale_x = 2 * half / SLAB }
  local cos, sin = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  for index, piece in copy:pieces() do
    local x, y = piece.x - middle, piece.y - ground
    copy:set(index, {
      x = middle + x * cos - y * sin,
      y = ground + half * math.abs(sin) + x * sin + y * cos,
      rotation = piece.rotation + degrees,
    })
  end
  return copy
end

return function(level)
  if #level == 0 or not perch.physics.stands(level) then
    return 1
  end
  local survived, failed = 0, steps + 1
  while failed - survived > 1 do
    local trial = (survived + failed) // 2
    local degrees = trial * step
    if perch.physics.stands(tilted(level, degrees)) and perch.physics.stands(tilted(level, -degrees)) then
      survived = trial
    else
      failed = trial
    end
  end
  return -survived * step
end
