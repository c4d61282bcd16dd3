-- Ferreira and Toledo's fitness: the mean of the pieces' speed, the miss of the wanted number of `blocks`
-- (as a share of the room up to `max_blocks`), and 1 / (1 + pigs).
local perch = require "perch"

local parameters = ...
local wanted, most = parameters.blocks or 20, parameters.max_blocks or 60
assert(wanted < most, "'blocks' must be below 'max_blocks'")

return function(level)
  local result = perch.physics.settle(level)
  if not result then
    return math.huge
  end
  local speed = 0
  for _, piece in ipairs(result.pieces) do
    speed = speed + piece.mean_speed / #result.pieces
  end
  local miss = math.abs(level:count { kind = "block" } - wanted) / (most - wanted)
  return (speed + miss + 1 / (1 + level:count { kind = "pig" })) / 3
end
