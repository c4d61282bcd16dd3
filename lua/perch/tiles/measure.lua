---The measures of a set of tile levels.
local core = require "perch.core.tiles"
local level = require "perch.tiles.level"

local measure = {}

---Shares run from 0 to 1.
---@class perch.TileMeasures
---@field playable? number the share of levels that are playable; nil if the game has no script
---@field distance number the mean Hamming distance over all pairs
---@field playable_distance? number the same over the playable levels alone
---@field duplicates number the share of levels that repeat an earlier one
---@field matches number of pairs with each unique tile once, the share with all of those in the same cells
---@field tile_matches number the same share for one unique tile at a time, averaged over those tiles
---@field counts table<string, { mean: number, deviation: number }> of tiles in a level, by name

---@param keys any[]
---@return number share of the pairs that are equal
---@return integer distinct
local function agreement(keys)
  local seen, equal, distinct = {}, 0, 0
  for _, key in ipairs(keys) do
    local earlier = seen[key] or 0
    seen[key], equal, distinct = earlier + 1, equal + earlier, distinct + (earlier == 0 and 1 or 0)
  end
  return #keys > 1 and equal / (#keys * (#keys - 1) / 2) or 0, distinct
end

---@param grid string
---@param unique string
---@return integer[]? cells of each symbol, unless one is missing or repeated
local function cells_of(grid, unique)
  local cells = {}
  for symbol in unique:gmatch "." do
    local cell = grid:find(symbol, 1, true)
    if not cell or grid:find(symbol, cell + 1, true) then
      return nil
    end
    cells[#cells + 1] = cell
  end
  return cells
end

---@param grids string[]
---@param unique string
---@return number together
---@return number each
local function matches(grids, unique)
  local complete, joined, each = {}, {}, 0
  for _, grid in ipairs(grids) do
    local cells = cells_of(grid, unique)
    if cells and cells[1] then
      complete[#complete + 1] = cells
    end
  end
  for which = 1, #unique do
    local places = {}
    for index, cells in ipairs(complete) do
      places[index], joined[index] = cells[which], table.concat(cells, " ")
    end
    each = each + agreement(places) / #unique
  end
  return agreement(joined), each
end

---@param levels perch.TileLevel[]
---@param name string
---@return { mean: number, deviation: number }
local function spread(levels, name)
  local sum, squares = 0, 0
  for _, each in ipairs(levels) do
    local count = each:count(name)
    sum, squares = sum + count, squares + count ^ 2
  end
  local mean = sum / #levels
  return { mean = mean, deviation = math.sqrt(math.max(0, squares / #levels - mean ^ 2)) }
end

---Levels of different sizes are compared where they overlap.
---@param levels perch.TileLevel[]
---@return number
local function mean_distance(levels)
  local grids = level.grids_of(levels)
  if grids then
    return core.mean_distance(grids)
  end
  local sum = 0
  for index, a in ipairs(levels) do
    for earlier = 1, index - 1 do
      sum = sum + core.difference(a, levels[earlier])
    end
  end
  return sum / (#levels * (#levels - 1) / 2)
end

---@param subject perch.TileLevel
---@param others perch.TileLevel[] which may hold the subject itself
---@return boolean
local function differs_by_a_tenth(subject, others)
  for _, other in ipairs(others) do
    local differing, shared = core.difference(subject, other)
    if 10 * differing < shared and not rawequal(subject, other) then
      return false
    end
  end
  return true
end

---@class perch.TileComparison
---@field new number the share that differ in a tenth of their cells from every example and each other
---@field variation table<integer, number> the total variation of square patterns, by their side from 2 to 4

---@param levels perch.TileLevel[]
---@param examples perch.TileLevel[]
---@return perch.TileComparison
function measure.compare(levels, examples)
  local new = 0
  for _, each in ipairs(levels) do
    if differs_by_a_tenth(each, examples) and differs_by_a_tenth(each, levels) then
      new = new + 1
    end
  end
  local variation = {}
  for side = 2, 4 do
    variation[side] = core.variation(levels, examples, side)
  end
  return { new = new / #levels, variation = variation }
end

---@param game perch.TileGame
---@param levels perch.TileLevel[]
---@return perch.TileMeasures
function measure.all(game, levels)
  local grids, playable, counts = {}, {}, {}
  for index, each in ipairs(levels) do
    grids[index] = each.cells
    if game:playable(each) then
      playable[#playable + 1] = each
    end
  end
  for _, tile in pairs(game.legend) do
    counts[tile.name] = counts[tile.name] or spread(levels, tile.name)
  end
  local measures = { distance = mean_distance(levels), counts = counts }
  measures.duplicates = 1 - select(2, agreement(grids)) / #grids
  measures.matches, measures.tile_matches = matches(grids, game.unique)
  if not game.is_scriptless then
    measures.playable, measures.playable_distance = #playable / #levels, mean_distance(playable)
  end
  return measures
end

return measure
