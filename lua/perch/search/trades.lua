---The two ways of making levels. Each takes a search's settings, and gives a function from a list of orders
---to a list of results, and then the users' code that it calls. A result depends on its order alone.
local random = require "perch.random"

local trades = {}

---@class perch.search.Order
---@field level? any to edit a copy of; without it, the operators make a new one
---@field count integer of edits
---@field donor? any a level for edits to take parts from
---@field weights number[] of the edits
---@field seed integer

---@param settings table
---@return fun(zs: number[][]): any[]
---@return any[] scripts
function trades.decode(settings)
  return function(zs)
    return settings.model:decode(zs, settings.decoding)
  end, { settings.model }
end

---@param breeder perch.ga.Breeder
---@param order perch.search.Order
---@return perch.Individual|false child false if no edit found a place
local function fill(breeder, order)
  local chance, birth = random.new(order.seed), { operators = {} }
  if order.level == nil then
    return { level = breeder:found(1, nil, chance)[1].genome }
  end
  breeder.mutation.weights = order.weights
  local level = breeder:mutate(breeder.copy(order.level), order.count, birth, chance, function()
    return breeder.copy(order.donor or order.level)
  end)
  return birth.changed and { level = level, birth = birth } or false
end

---@param settings table
---@return fun(orders: perch.search.Order[]): (perch.Individual|false)[]
---@return any[] scripts
function trades.edit(settings)
  local breeder = settings.breeder
  return function(orders)
    local children = {}
    for index, order in ipairs(orders) do
      children[index] = fill(breeder, order)
    end
    return children
  end, { breeder.initialise, breeder.mutation.weighted, breeder.mutation.by_chance }
end

return trades
