-- How far a level is from being one structure with enough `blocks` and `height`, on a foot of some `width`;
-- 0 once it is. Only the largest group of pieces that rest on each other counts; strays cost a little.
local perch = require "perch"

local parameters = ...
local blocks, height, width = parameters.blocks or 25, parameters.height or 5, parameters.width or 3
local STRAY_COST, ON_GROUND = 0.25, 0.1

---@param value number
---@param wanted number
---@return number from 1 for nothing to 0 for enough
local function shortfall(value, wanted)
  return value < wanted and 1 - value / wanted or 0
end

return function(level)
  local count, reached, left, right = 0, 0, math.huge, -math.huge
  for _, index in ipairs(perch.structure.parts(level)[1] or {}) do
    local piece = level:get(index)
    if piece.kind == "block" then
      local box = perch.level.bounds(piece)
      count, reached = count + 1, math.max(reached, box.top - perch.level.ground)
      if box.bottom < perch.level.ground + ON_GROUND then
        left, right = math.min(left, box.left), math.max(right, box.right)
      end
    end
  end
  local strays, foot = level:count { kind = "block" } - count, math.max(right - left, 0)
  local missing = shortfall(count, blocks) + shortfall(reached, height) + shortfall(foot, width)
  return missing + STRAY_COST * strays / blocks
end
