-- Stillness: the mean speed of the pieces that survive, plus 100 for each that breaks.
-- Parameters: `time` to simulate, in seconds, and the cost of a `broken` piece.
local perch = require "perch"

local parameters = ...

return function(level)
  local result = perch.physics.settle(level, { time = parameters.time })
  if not result then
    return math.huge
  end
  local sum, survivors = 0, #level - level:count { kind = "platform" } - result.broken
  for _, piece in ipairs(result.pieces) do
    sum = sum + (piece.broken and 0 or piece.mean_speed)
  end
  return sum / math.max(survivors, 1) + (parameters.broken or 100) * result.broken
end
