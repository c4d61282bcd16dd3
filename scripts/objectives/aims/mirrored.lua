-- At least 40 pieces over 8 units, and each has its like on the other side of x = 3, or lies across it.
local AXIS, TOLERANCE = 3, 0.1

---@param level perch.Level
---@return number
return function(level)
  local box, by_look, miss = level:bounds(), {}, math.max(0, 40 - #level)
  for _, piece in level:pieces() do
    local look = piece.type .. (piece.material or "")
    by_look[look] = by_look[look] or {}
    table.insert(by_look[look], piece)
  end
  for _, pieces in pairs(by_look) do
    for _, piece in ipairs(pieces) do
      local x, has_twin = 2 * AXIS - piece.x, false
      for _, other in ipairs(pieces) do
        has_twin = has_twin or math.abs(other.x - x) < TOLERANCE and math.abs(other.y - piece.y) < TOLERANCE
      end
      miss = miss + (has_twin and 0 or 1)
    end
  end
  return miss + math.max(0, 8 - (box and box.width or 0))
end
