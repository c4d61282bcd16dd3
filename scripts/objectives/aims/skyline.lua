-- A staircase of blocks: five steps, each two units wide, whose heights are right to within 0.3.
-- `--set heights=4,1,1,4` gives another skyline.
local perch = require "perch"

local LEFT, STEP_WIDTH, TOLERANCE = -2, 2, 0.3
local heights = {}
for word in tostring((...).heights or "1,2,3,4,5"):gmatch "[^,]+" do
  table.insert(heights, tonumber(word))
end

---@param level perch.Level
---@return number
return function(level)
  local tops, miss = {}, 0
  for _, block in level:pieces { kind = "block" } do
    local step = math.floor((block.x - LEFT) / STEP_WIDTH) + 1
    if heights[step] then
      tops[step] = math.max(tops[step] or 0, perch.level.bounds(block).top - perch.level.ground)
    else
      miss = miss + 0.1
    end
  end
  for step, height in ipairs(heights) do
    miss = miss + math.max(0, math.abs((tops[step] or 0) - height) - TOLERANCE)
  end
  return miss
end
