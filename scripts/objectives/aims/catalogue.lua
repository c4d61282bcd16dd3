-- Every type of piece at least twice, in no more than 45 pieces.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local miss = math.max(0, #level - 45)
  for _, name in ipairs(perch.level.types) do
    miss = miss + math.max(0, 2 - level:count { type = name })
  end
  return miss
end
