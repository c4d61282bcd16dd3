---Calls one of Perch's own modules on each item, on every core and rank. One item spreads its own work over
---the cores. Several take a core each, which wastes less.
local spread = { in_turn = false } -- a restricted script has no workers

local crews = {} -- by module, since starting one takes as long as a short item

---@param module string
---@param items any[]
---@return any[] results
function spread.map(module, items)
  if #items > 1 and not spread.in_turn then
    if not (crews[module] and crews[module].pool.crew) then -- an item that cannot travel dismisses it
      crews[module] = require("perch.workers").new { module = module }
    end
    return crews[module]:map(items)
  end
  local results = {}
  for index, item in ipairs(items) do
    results[index] = require(module)(item)
  end
  return results
end

return spread
