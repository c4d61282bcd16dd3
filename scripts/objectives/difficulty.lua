-- Equation 2 of Tanabe et al.: at least five birds, all of which the agent uses, and then few blocks.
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
  return math.max(5 - #level:birds(), played.birds_left) * 10 + level:count { kind = "block" }
end
