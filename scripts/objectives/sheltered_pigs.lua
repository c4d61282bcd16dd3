-- Pigs with a roof over them and a wall between them and the slingshot. A pig in the open counts against.
local perch = require "perch"

local REACH = 1.5

---@param pig perch.Piece
---@param boxes perch.Box[]
---@return boolean
local function is_sheltered(pig, boxes)
  local roof, wall = false, false
  for _, box in ipairs(boxes) do
    local above, before = box.bottom - pig.y, pig.x - box.right
    roof = roof or (box.left < pig.x and pig.x < box.right and above > 0 and above < REACH)
    wall = wall or (box.bottom < pig.y and pig.y < box.top and before > 0 and before < REACH)
  end
  return roof and wall
end

---@param level perch.Level
---@return number
return function(level)
  local boxes, score = {}, 0
  for _, block in level:pieces { kind = "block" } do
    boxes[#boxes + 1] = perch.level.bounds(block)
  end
  for _, pig in level:pieces { kind = "pig" } do
    score = score + (is_sheltered(pig, boxes) and -1 or 0.5)
  end
  return score
end
