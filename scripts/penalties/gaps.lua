-- Ten for each unit of height at which there is no piece, once there is more than 0.1 of it.
local perch = require "perch"

local parameters = ...
local weight, threshold = parameters.weight or 10, parameters.threshold or 0.1

return function(level)
  local gaps = perch.structure.gaps(level)
  return gaps > threshold and weight * gaps or 0
end
