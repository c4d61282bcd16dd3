-- Four pigs, at least three units from each other, each within one unit of a box of TNT.

---@param a perch.Piece
---@param b perch.Piece
---@return number
local function distance(a, b)
  return math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)
end

---@param level perch.Level
---@return number
return function(level)
  local miss = 4 * math.abs(level:count { kind = "pig" } - 4)
  for index, pig in level:pieces { kind = "pig" } do
    local nearest = 3
    for _, tnt in level:pieces { kind = "tnt" } do
      nearest = math.min(nearest, distance(pig, tnt))
    end
    miss = miss + math.max(0, nearest - 1)
    for other_index, other in level:pieces { kind = "pig" } do
      miss = miss + (other_index > index and math.max(0, 3 - distance(pig, other)) or 0)
    end
  end
  return miss
end
