---Calls a module's function on each item. One item spreads its own tries over the cores. Several take a core
---each, which wastes less.
local spread = { in_turn = false } -- a restricted script has no workers

---@param module string
---@param items any[]
---@return any[] results
function spread.map(module, items)
  if #items > 1 and not spread.in_turn then
    local crew <close> = require("perch.workers").new { module = module }
    return crew:map(items)
  end
  local results = {}
  for index, item in ipairs(items) do
    results[index] = require(module)(item)
  end
  return results
end

return spread
