-- Stone at the bottom, wood in the middle and ice on top, with at least 8 blocks in each layer.
local perch = require "perch"

local LAYERS, THICKNESS, FEWEST = { "stone", "wood", "ice" }, 1.5, 8

---@param level perch.Level
---@return number
return function(level)
  local counts, miss = { stone = 0, wood = 0, ice = 0 }, 0
  for _, block in level:pieces { kind = "block" } do
    local wanted = LAYERS[math.floor((block.y - perch.level.ground) / THICKNESS) + 1] or "ice"
    if block.material == wanted then
      counts[wanted] = counts[wanted] + 1
    else
      miss = miss + 1
    end
  end
  for _, count in pairs(counts) do
    miss = miss + math.max(0, FEWEST - count)
  end
  return miss
end
