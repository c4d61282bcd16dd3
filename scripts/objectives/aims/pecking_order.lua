-- One pig of each size: the middle one 1.5 units above the small one, and the big one as far above that.
local SIZES = { "BasicSmall", "BasicMedium", "BasicBig" }

---@param level perch.Level
---@return number
return function(level)
  local miss, below = 0, nil
  for _, size in ipairs(SIZES) do
    local box = level:bounds { type = size }
    miss = miss + 4 * math.abs(level:count { type = size } - 1)
    if box and below then
      miss = miss + math.min(3, math.max(0, below.bottom + 1.5 - box.bottom))
    end
    below = box
  end
  return miss
end
