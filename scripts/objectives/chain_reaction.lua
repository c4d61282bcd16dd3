-- One box of TNT that sets off as much other TNT, and as many pigs, as it can.
local perch = require "perch"

local rules = perch.physics.rules()

---@param tnt perch.Piece
---@param piece perch.Piece
---@return boolean
local function destroys(tnt, piece)
  local distance = math.sqrt((tnt.x - piece.x) ^ 2 + (tnt.y - piece.y) ^ 2)
  return distance <= rules.blast_radius and rules.blast_damage / distance >= rules[piece.type].life
end

---@param tnt perch.Piece
---@param targets perch.Piece[]
---@param gone table<perch.Piece, boolean>
---@return integer destroyed this box, and all that follows from it
local function set_off(tnt, targets, gone)
  local destroyed = 1
  gone[tnt] = true
  for _, piece in ipairs(targets) do
    if not gone[piece] and destroys(tnt, piece) then
      gone[piece] = true
      destroyed = destroyed + (piece.kind == "tnt" and set_off(piece, targets, gone) or 1)
    end
  end
  return destroyed
end

---@param level perch.Level
---@return number
return function(level)
  local targets, longest = {}, 0
  for _, piece in level:pieces() do
    if piece.kind == "tnt" or piece.kind == "pig" then
      targets[#targets + 1] = piece
    end
  end
  for _, piece in ipairs(targets) do
    longest = math.max(longest, piece.kind == "tnt" and set_off(piece, targets, {}) or 0)
  end
  return -longest
end
