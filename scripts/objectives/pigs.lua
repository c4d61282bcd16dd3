-- As many pigs as possible. A fitness script returns a function, and lower is better.

---@param level perch.Level
---@return number
return function(level)
  return -level:count { kind = "pig" }
end
