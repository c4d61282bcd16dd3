---What a script's calls share without naming it. Each Lua state has its own.
---@class perch.Ambient
---@field rules? string|table the rule set of the search in hand, for calls that name none
---@field simulations integer how many calls have simulated, by which a search knows that a script is slow
return { simulations = 0 }
