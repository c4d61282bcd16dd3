-- At least three pigs, and above each a stone Circle that is waiting to fall on it.

---@param level perch.Level
---@return number
return function(level)
  local miss = 3 * math.max(0, 3 - level:count { kind = "pig" })
  for _, pig in level:pieces { kind = "pig" } do
    local nearest = 2
    for _, boulder in level:pieces { type = "Circle", material = "stone" } do
      local sideways, too_low = math.abs(boulder.x - pig.x) - 0.3, pig.y + 1 - boulder.y
      nearest = math.min(nearest, math.max(0, sideways) + math.max(0, too_low))
    end
    miss = miss + nearest
  end
  return miss
end
