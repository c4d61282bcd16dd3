-- How far a level is from being one structure with enough `blocks` and `height`; 0 once it is.
-- Only the largest group of pieces that rest on each other counts, and each stray piece costs a little.
local perch = require "perch"

local parameters = ...
local blocks, height = parameters.blocks or 25, parameters.height or 5
local STRAY_COST = 0.25

return function(level)
  local main, count, reached = perch.structure.parts(level)[1] or {}, 0, 0
  for _, index in ipairs(main) do
    local piece = level:get(index)
    if piece.kind == "block" then
      count, reached = count + 1, math.max(reached, perch.level.bounds(piece).top - perch.level.ground)
    end
  end
  local strays = level:count { kind = "block" } - count
  return math.max(0, 1 - count / blocks) + math.max(0, 1 - reached / height) + STRAY_COST * strays / blocks
end
