-- 50 blocks and 5 pigs in a box that is 6 units wide and 4.5 high, to within a twentieth of a unit.

---@param level perch.Level
---@return number
return function(level)
  local box = level:bounds() or { width = 0, height = 0 }
  return math.max(0, math.abs(box.width - 6) - 0.05)
    + math.max(0, math.abs(box.height - 4.5) - 0.05)
    + math.abs(level:count { kind = "block" } - 50) / 10
    + math.abs(level:count { kind = "pig" } - 5) / 2
end
