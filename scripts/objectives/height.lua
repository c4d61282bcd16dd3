-- The highest block as far above the ground as possible.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local box = level:bounds { kind = "block" }
  return box and perch.level.ground - box.top or 0
end
