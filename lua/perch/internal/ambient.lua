---What a script's calls share without naming it. Each Lua state has its own.
---@class perch.Ambient
---@field rules? string|table the rule set of the search in hand, for calls that name none
---@field simulations integer how many have been run, by which a search knows what is slow
local ambient = { simulations = 0 }

---Makes a rule set the default until the result is closed.
---@param rules? string|table nil leaves the default as it is
---@return table scope for a `<close>` variable
function ambient.use_rules(rules)
  local outer = ambient.rules
  ambient.rules = rules or outer
  return setmetatable({}, {
    __close = function()
      ambient.rules = outer
    end,
  })
end

return ambient
