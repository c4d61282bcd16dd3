-- A level that is its own mirror image, materials, pigs and TNT included.
local TOLERANCE, ENOUGH = 0.1, 60

---@param a perch.Piece
---@param b perch.Piece
---@param axis number
---@return boolean
local function mirrors(a, b, axis)
  return a.type == b.type and a.material == b.material
    and math.abs(a.x + b.x - 2 * axis) < TOLERANCE and math.abs(a.y - b.y) < TOLERANCE
end

---@param level perch.Level
---@return number
return function(level)
  local box, pieces, matched = level:bounds(), {}, 0
  for index, piece in level:pieces() do
    pieces[index] = piece
  end
  for _, piece in ipairs(pieces) do
    for _, other in ipairs(pieces) do
      if mirrors(piece, other, (box.left + box.right) / 2) then
        matched = matched + 1
        break
      end
    end
  end
  -- Counting only the unmatched pieces would favour a level with next to nothing in it.
  return (#pieces - matched) - math.min(matched, ENOUGH)
end
