-- Exactly 4 pigs, 2 boxes of TNT, and 20 wooden, 12 ice and 8 stone blocks.
local WANTED = {
  { filter = { kind = "pig" }, count = 4 },
  { filter = { kind = "tnt" }, count = 2 },
  { filter = { material = "wood" }, count = 20 },
  { filter = { material = "ice" }, count = 12 },
  { filter = { material = "stone" }, count = 8 },
}

---@param level perch.Level
---@return number
return function(level)
  local miss = 0
  for _, wanted in ipairs(WANTED) do
    miss = miss + math.abs(level:count(wanted.filter) - wanted.count)
  end
  return miss
end
