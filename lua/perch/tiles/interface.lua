---The game interface of a tile game. Each function takes the game first.
local rule = require "perch.tiles.rule"

local interface = {}

local LEAST_NEW_SHARE = 0.1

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

---The share of cells that are equal.
---@param _ perch.TileGame
---@param a perch.TileLevel
---@param b perch.TileLevel
---@return number
function interface.likeness(_, a, b)
  return a.rows == b.rows and a.columns == b.columns and 1 - a:distance(b) / #a.cells or 0
end

---@param game perch.TileGame
---@param level perch.TileLevel
---@param original perch.TileLevel
---@return boolean
function interface.is_copy(game, level, original)
  return game:likeness(level, original) > 1 - LEAST_NEW_SHARE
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

---@param game perch.TileGame
---@return function[]
function interface.penalties(game)
  return {
    function(level)
      local fault = rule.fault(game, level)
      return fault and fault.grade or 0
    end,
  }
end

return interface
