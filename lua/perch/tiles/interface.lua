---The game interface of a tile game. Each function takes the game first.
local core = require "perch.core.tiles"
local rule = require "perch.tiles.rule"

local interface = { generate_options = { like = true, from = true, size = true } }

-- The larger jobs load on first use, and need the game's own module.
for name, module in pairs {
  propose = "generate",
  examine = "generate",
  moves = "moves",
  default_model = "style",
  mess = "style",
  penalties = "style",
  repair = "repair",
  train = "train",
} do
  interface[name] = function(...)
    return require("perch.tiles." .. module)[name](...)
  end
end

---@param _ perch.TileGame
---@param level perch.TileLevel
---@param path string
---@return true? saved
---@return string? message
function interface.save(_, level, path)
  return level:save(path)
end

---@param _ perch.TileGame
---@param levels perch.TileLevel|perch.TileLevel[]
---@param path string
---@param settings? perch.DrawOptions
---@return true? saved
---@return string? message
function interface.draw(_, levels, path, settings)
  return require("perch.draw").save(levels, path, settings)
end

---The size, the count of each tile by name, and the script's own measures.
---@param game perch.TileGame
---@param level perch.TileLevel
---@return table<string, number>
function interface.describe(game, level)
  local measures = {}
  for symbol, tile in pairs(level.legend) do
    measures[tile.name] = (measures[tile.name] or 0) + level:count(symbol)
  end
  measures.rows, measures.columns = level.rows, level.columns
  if game.own_measures and not rule.unique_fault(game, level) then
    for name, value in pairs(game.own_measures(level)) do
      measures[name] = value
    end
  end
  return measures
end

---Of the cells where either level has more than background, the share that are equal.
---@param _ perch.TileGame
---@param a perch.TileLevel
---@param b perch.TileLevel
---@return number
function interface.likeness(_, a, b)
  return core.likeness(a, b)
end

---A copy differs in under a tenth of the cells that both levels have, and shares most of what is in them.
---`generate` knows how varied its levels can be, so it gives each a `least_change`, as a share of the cells.
---@param _ perch.TileGame
---@param level perch.TileLevel|{ cells: string, columns: integer, least_change: number }
---@param original perch.TileLevel
---@return boolean
function interface.is_copy(_, level, original)
  local differing, shared = core.difference(level, original)
  if level.least_change then
    return differing < math.max(1, level.least_change * shared - 1e-9)
  end
  return 10 * differing < shared and core.likeness(level, original) > 0.5
end

---@param game perch.TileGame
---@param levels perch.TileLevel[]
---@return perch.Checked[]
function interface.check(game, levels)
  local verdicts = {}
  for index, level in ipairs(levels) do
    verdicts[index] = rule.check(game, level)
  end
  return verdicts
end

---A model that was named beside the game has a legend of its own, but scripts should see the game's.
---@param game perch.TileGame
---@param level perch.TileLevel
function interface.finish(game, level)
  level.legend = game.legend
end

return interface
