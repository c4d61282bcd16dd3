-- A level that a player would enjoy: a handful of pigs, sheltered and spread out, in a few tall buildings of
-- mixed materials, with some TNT to aim for. Each line below is one wish, and 0 meets them all.
local perch = require "perch"

local parameters = ...
local wanted_pigs = parameters.pigs or 4

---How far a number lies outside a range.
---@param value number
---@param low number
---@param high number
---@return number
local function outside(value, low, high)
  return math.max(0, low - value, value - high)
end

---@param pig perch.Piece
---@param boxes perch.Box[]
---@return boolean
local function has_roof(pig, boxes)
  for _, box in ipairs(boxes) do
    if box.left < pig.x and pig.x < box.right and box.bottom > pig.y and box.bottom < pig.y + 1.5 then
      return true
    end
  end
  return false
end

---@param level perch.Level
---@return number
return function(level)
  local boxes, exposed = {}, 0
  for _, block in level:pieces { kind = "block" } do
    table.insert(boxes, perch.level.bounds(block))
  end
  for _, pig in level:pieces { kind = "pig" } do
    exposed = exposed + (has_roof(pig, boxes) and 0 or 1)
  end
  local pigs = level:bounds { kind = "pig" } or { width = 0, height = 0 }
  local miss = 2 * math.abs(level:count { kind = "pig" } - wanted_pigs)
    + exposed
    + outside(pigs.width, 4, 9) / 2
    + outside(pigs.height, 2.5, 6) / 2
    + outside(perch.measures.height(level), 4.5, 7)
    + outside(#boxes, 40, 65) / 5
    + outside(level:count { kind = "tnt" }, 1, 2)
  for _, material in ipairs(perch.level.materials) do
    miss = miss + outside(level:count { material = material }, 6, 40) / 5
  end
  return miss
end
