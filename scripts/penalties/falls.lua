-- For a level that falls, or only just stands. A penalty gives 0 for a sound level, and more for a worse one.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  return perch.physics.stands(level, { robust = true }) and 0 or 1
end
