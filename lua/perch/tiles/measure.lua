---The measures of a set of tile levels.
local core = require "perch.core.tiles"

---Shares run from 0 to 1.
---@class perch.TileMeasures
---@field playable number the share of levels that are playable
---@field distance number the mean Hamming distance over all pairs
---@field playable_distance number the same over the playable levels alone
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
  for _, grid in ipairs(unique ~= "" and grids or {}) do
    complete[#complete + 1] = cells_of(grid, unique)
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

---@param levels perch.TileLevel[]
---@param grids string[] their cells
---@param game perch.TileGame
---@return perch.TileMeasures
return function(levels, grids, game)
  local playable, counts = {}, {}
  for _, each in ipairs(levels) do
    playable[#playable + 1] = game:playable(each) and each.cells or nil
  end
  for _, tile in pairs(game.legend) do
    counts[tile.name] = counts[tile.name] or spread(levels, tile.name)
  end
  local together, each = matches(grids, game.unique)
  return {
    playable = #playable / #grids,
    distance = core.mean_distance(grids),
    playable_distance = core.mean_distance(playable),
    duplicates = 1 - select(2, agreement(grids)) / #grids,
    matches = together,
    tile_matches = each,
    counts = counts,
  }
end
