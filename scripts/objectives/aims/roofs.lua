-- Exactly four triangles, all of ice and at least 3 units up, and two ramps that slope by 20 degrees or more.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local roofs, ramps, miss = 0, 0, 0
  for _, piece in level:pieces() do
    if piece.type:find "^Triangle" then
      roofs = roofs + 1
      miss = miss + (piece.material == "ice" and 0 or 0.5) + math.max(0, perch.level.ground + 3 - piece.y) / 6
    elseif piece.kind == "platform" and math.abs((piece.rotation + 45) % 90 - 45) >= 20 then
      ramps = ramps + 1
    end
  end
  return miss + math.abs(roofs - 4) + math.abs(ramps - 2)
end
