-- Two towers, each 5.5 to 6 units high, with nothing between x = 1 and x = 4 but one pig on the ground.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local tops, pigs, miss = { 0, 0 }, 0, 0
  for _, piece in level:pieces() do
    local box = perch.level.bounds(piece)
    if box.right <= 1 or box.left >= 4 then
      local side = box.right <= 1 and 1 or 2
      tops[side] = math.max(tops[side], piece.kind == "block" and box.top - perch.level.ground or 0)
    elseif piece.kind == "pig" and box.bottom < perch.level.ground + 0.1 then
      pigs = pigs + 1
    else
      miss = miss + 0.25
    end
  end
  for _, top in ipairs(tops) do
    miss = miss + math.max(0, 5.5 - top, top - 6)
  end
  return miss + math.abs(pigs - 1)
end
