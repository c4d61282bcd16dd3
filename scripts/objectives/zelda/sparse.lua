-- As few walls and enemies as possible: F2 of Takata et al. The search adds 100 if a level is unplayable.

---@param level perch.TileLevel
---@return number
return function(level)
  return level:count "wall" + 5 * level:count "enemy"
end
