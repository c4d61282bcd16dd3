-- As much TNT as possible.

---@param level perch.Level
---@return number
return function(level)
  return -level:count { kind = "tnt" }
end
