-- For a level with no pig, which the game cannot play.

---@param level perch.Level
---@return number
return function(level)
  return level:count { kind = "pig" } > 0 and 0 or 1
end
