---Reads a range of pigs such as "3,5", for requests and the command line.
local MOST_PIGS = 10000

---@param text string
---@return integer[]? range
---@return string? fault
return function(text)
  local least, most = text:match "^%s*(%d+)%s*[,;]%s*(%d+)%s*$"
  least, most = tonumber(least), tonumber(most)
  if not least or least > most or most < 1 or most > MOST_PIGS then
    return nil, ("expected the least and the most pigs, from 1 to %d, such as 3,5; not '%s'")
      :format(MOST_PIGS, text)
  end
  return { least, most }
end
