-- Ten for each unit between the ground and the lowest piece, once that is more than 0.1.
local perch = require "perch"

local parameters = ...
local weight, threshold = parameters.weight or 10, parameters.threshold or 0.1

return function(level)
  local box = level:bounds()
  local distance = box and box.bottom - perch.level.ground or 0
  return distance > threshold and weight * distance or 0
end
