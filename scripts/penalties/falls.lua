-- One for a level that falls, or that only just stands.
local perch = require "perch"

return function(level)
  return perch.physics.stands(level, { robust = true }) and 0 or 1
end
