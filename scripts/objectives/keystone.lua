-- A level that hangs on one block: take away the lowest on the slingshot's side, and see how much falls.
local perch = require "perch"

---@param level perch.Level
---@return number
return function(level)
  local keystone, nearest = nil, math.huge
  for index, block in level:pieces { kind = "block" } do
    if block.x + 4 * block.y < nearest then
      keystone, nearest = index, block.x + 4 * block.y
    end
  end
  if not keystone then
    return 0
  end
  level:remove(keystone) -- a script gets a copy, which it may change
  local fallen = 0
  for _, piece in ipairs(assert(perch.physics.settle(level, { time = 2 })).pieces) do
    fallen = fallen + (piece.fell and 1 or 0)
  end
  return -fallen
end
