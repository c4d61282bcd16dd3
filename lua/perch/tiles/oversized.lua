---A sample that is larger than the examples has more places at which to break its game's rule, so nearly all
---would be rejected. It gives up a few items instead.
local grid = require "perch.tiles.grid"
local ordered = require "perch.internal.ordered"
local rule = require "perch.tiles.rule"

local oversized = {}

local MUCH_LARGER, MOST_CLEARED = 1.5, 0.25

---@param level perch.TileLevel
---@param examples? perch.TileLevel[]
---@return boolean
function oversized.applies(level, examples)
  for _, example in ipairs(examples or {}) do
    if #level.cells < MUCH_LARGER * #example.cells then
      return false
    end
  end
  return examples ~= nil
end

---Leaves no more of each scarce tile than an example has.
---@param level perch.TileLevel
---@param examples perch.TileLevel[]
---@param random perch.Random
---@return perch.TileLevel
function oversized.thin(level, examples, random)
  local background, cleared = grid.background(level), {}
  for symbol, tile in ordered.pairs(level.legend) do
    if tile.scarce then
      local most = 0
      for _, example in ipairs(examples) do
        most = math.max(most, example:count(symbol))
      end
      local places = random:shuffle(level:find(symbol))
      for number = most + 1, #places do
        cleared[grid.index(level, places[number].row, places[number].column)] = background
      end
    end
  end
  return grid.with(level, cleared)
end

---Removes the items at fault, such as gold out of reach, if they are a small part of their kind.
---@param level perch.TileLevel
---@param places perch.Place[]
---@return perch.TileLevel? cleared
function oversized.clear(level, places)
  local background, cleared, spare = grid.background(level), {}, {}
  for _, place in ipairs(places) do
    local index = grid.index(level, place.row, place.column)
    local symbol = index and grid.symbol(level, index)
    if not (symbol and rule.is_item(level.legend[symbol])) then
      return nil
    end
    cleared[index], spare[symbol] = background, (spare[symbol] or MOST_CLEARED * level:count(symbol)) - 1
    if spare[symbol] < 0 then
      return nil
    end
  end
  return next(cleared) and grid.with(level, cleared)
end

return oversized
