-- Equation 3 of Tanabe et al.: at least 60 blocks, few of which the play destroys, and then many pigs.
-- Choose who plays with --set agent=search.
local perch = require "perch"

local agent = (...).agent or "naive"

---@param level perch.Level
---@return number
return function(level)
  local played = perch.play.run(level, { agent = agent })
  if not played then
    return math.huge
  end
  local blocks = level:count { kind = "block" }
  return math.max(60 - blocks, blocks - played.blocks_left) * 10 - level:count { kind = "pig" }
end
