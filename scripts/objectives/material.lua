-- As many blocks of one material as possible. Choose it with --set material=stone.
local material = (...).material or "ice"

---@param level perch.Level
---@return number
return function(level)
  return -level:count { material = material }
end
