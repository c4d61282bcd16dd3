-- Stillness: the mean speed of the fastest piece. Blocks that lie idle cannot water it down.
-- Parameter: `time` to simulate, in seconds.
local perch = require "perch"

local parameters = ...

return function(level)
  local result = perch.physics.settle(level, { time = parameters.time })
  if not result then
    return math.huge
  end
  local greatest = 0
  for _, piece in ipairs(result.pieces) do
    greatest = math.max(greatest, piece.mean_speed)
  end
  return greatest
end
