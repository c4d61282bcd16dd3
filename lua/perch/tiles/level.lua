---A level of a tile game.
local core = require "perch.core.tiles"
local options = require "perch.internal.options"
local serial = require "perch.internal.serial"
local system = require "perch.system"

---A place in a tile level. Rows count from 1 at the top, and columns from 1 at the left.
---@alias perch.Place { row: integer, column: integer }

---Tiles of a game: a name, a tag or a symbol from its legend, or a list of those.
---@alias perch.Tiles string|string[]

---A level of a tile game. It does not change; `with` makes an altered copy. Equal levels compare equal.
---@class perch.TileLevel
---@field rows integer
---@field columns integer
---@field cells string a symbol for each cell, row by row
---@field legend table<string, perch.Tile> that of its game
local Level = {}
local metatable = { __name = "perch.TileLevel", __index = Level }

serial.register(metatable, "perch.tiles.level")

---@param legend table<string, perch.Tile>
---@param cells string
---@param columns integer
---@return perch.TileLevel
local function new(legend, cells, columns)
  local self = { legend = legend, cells = cells, columns = columns, rows = #cells // columns }
  return setmetatable(self, metatable)
end

---@param value any
---@return boolean
local function is_level(value)
  return getmetatable(value) == metatable
end

---For each legend, the symbols that each name or symbol stands for.
local meanings = setmetatable({}, { __mode = "k" })

---@param legend table<string, perch.Tile>
---@return table<string, string>
local function meanings_in(legend)
  if not meanings[legend] then
    local found = {}
    for symbol, tile in pairs(legend) do
      for _, name in ipairs { tile.name, table.unpack(tile.tags or {}) } do
        if not (found[name] or ""):find(symbol, 1, true) then
          found[name] = (found[name] or "") .. symbol
        end
      end
    end
    for symbol in pairs(legend) do
      found[symbol] = symbol
    end
    meanings[legend] = found
  end
  return meanings[legend]
end

---@param self perch.TileLevel
---@param tiles perch.Tiles
---@return string symbols
local function symbols_of(self, tiles)
  local known, symbols = meanings_in(self.legend), ""
  for _, tile in ipairs(type(tiles) == "table" and tiles or { tostring(tiles) }) do
    symbols = symbols .. (known[tile] or error(options.unknown("tile", tile, known), 3))
  end
  return symbols
end

---@param symbols string
---@return string pattern that matches any one of them
local function pattern_of(symbols)
  return symbols == "" and "\0" or "[" .. symbols:gsub("%W", "%%%0") .. "]"
end

---@param self perch.TileLevel
---@param row any
---@param column any
---@return integer index in the cells
local function index_of(self, row, column)
  local down, across = math.tointeger(row), math.tointeger(column)
  if not (down and across and down >= 1 and down <= self.rows and across >= 1 and across <= self.columns) then
    error(("row %s, column %s is not in a level of %d by %d"):format(row, column, self.rows, self.columns), 3)
  end
  return (down - 1) * self.columns + across
end

---@param self perch.TileLevel
---@param index integer
---@return perch.Place
local function place_of(self, index)
  return { row = (index - 1) // self.columns + 1, column = (index - 1) % self.columns + 1 }
end

---The tile in a cell.
---@param row integer
---@param column integer
---@return string symbol
---@return string name
function Level:get(row, column)
  local index = index_of(self, row, column)
  local symbol = self.cells:sub(index, index)
  return symbol, self.legend[symbol].name
end

---A copy of the level with one cell changed.
---@param row integer
---@param column integer
---@param tile string a symbol, or a name that only one symbol has
---@return perch.TileLevel
function Level:with(row, column, tile)
  local index, symbol = index_of(self, row, column), symbols_of(self, tile)
  if #symbol ~= 1 then
    error(("'%s' stands for %d symbols; give one of them"):format(tile, #symbol), 2)
  end
  return new(self.legend, self.cells:sub(1, index - 1) .. symbol .. self.cells:sub(index + 1), self.columns)
end

---An equal level, for the moves of a search to change.
---@return perch.TileLevel
function Level:copy()
  return new(self.legend, self.cells, self.columns)
end

---How many cells hold these tiles.
---@param tiles perch.Tiles
---@return integer
function Level:count(tiles)
  return select(2, self.cells:gsub(pattern_of(symbols_of(self, tiles)), ""))
end

---The cells that hold these tiles, row by row.
---@param tiles perch.Tiles
---@return perch.Place[]
function Level:find(tiles)
  local places = {}
  for index in self.cells:gmatch("()" .. pattern_of(symbols_of(self, tiles))) do
    places[#places + 1] = place_of(self, index)
  end
  return places
end

---The first cell on the level's edge that holds none of these tiles, or nil if they surround it.
---@param tiles perch.Tiles
---@return perch.Place?
function Level:gap(tiles)
  return self:gaps(tiles)[1]
end

---Every such cell.
---@param tiles perch.Tiles
---@return perch.Place[]
function Level:gaps(tiles)
  local symbols, cells, columns, places = symbols_of(self, tiles), self.cells, self.columns, {}
  for row = 1, self.rows do
    local step = (row == 1 or row == self.rows or columns == 1) and 1 or columns - 1
    for index = (row - 1) * columns + 1, row * columns, step do
      if not symbols:find(cells:sub(index, index), 1, true) then
        places[#places + 1] = place_of(self, index)
      end
    end
  end
  return places
end

---@param self perch.TileLevel
---@param end_of_way perch.Place|perch.Tiles
---@return integer? index nil if the level has no such tile
local function locate(self, end_of_way)
  if type(end_of_way) == "string" or type(end_of_way) == "table" and end_of_way[1] then
    return (self.cells:find(pattern_of(symbols_of(self, end_of_way))))
  elseif type(end_of_way) ~= "table" then
    error("expected two places such as { row = 2, column = 3 }, or names of tiles", 3)
  end
  return index_of(self, end_of_way.row, end_of_way.column)
end

---The fewest moves up, down, left and right from one cell to another, or nil if there is no way. The name
---of a tile stands for the first cell that holds it.
---@param from perch.Place|perch.Tiles
---@param to perch.Place|perch.Tiles
---@param blocked perch.Tiles those that cannot be entered
---@return integer?
function Level:steps(from, to, blocked)
  local start, goal = locate(self, from), locate(self, to)
  local steps = start and goal and core.steps(self, start - 1, goal - 1, symbols_of(self, blocked)) or -1
  return steps >= 0 and steps or nil
end

---The fewest cells off the edge to clear so that `steps` finds a way, or nil if there are no such cells.
---@param from perch.Place|perch.Tiles
---@param to perch.Place|perch.Tiles
---@param blocked perch.Tiles
---@return perch.Place[]?
function Level:barriers(from, to, blocked)
  local start, goal = locate(self, from), locate(self, to)
  local places = start and goal and core.barriers(self, start - 1, goal - 1, symbols_of(self, blocked))
  for number, index in ipairs(places or {}) do
    places[number] = place_of(self, index)
  end
  return places
end

---The Hamming distance: how many cells differ from those of a level of the same size.
---@param other perch.TileLevel
---@return integer
function Level:distance(other)
  if not is_level(other) or other.rows ~= self.rows or other.columns ~= self.columns then
    error(("expected a tile level of %d by %d"):format(self.rows, self.columns), 2)
  end
  return core.least_distance(self.cells, { other.cells })
end

---The level in GVGAI's format, with a line a row.
---@return string
function Level:text()
  local lines = {}
  for row = 1, self.rows do
    lines[row] = self.cells:sub((row - 1) * self.columns + 1, row * self.columns)
  end
  return table.concat(lines, "\n") .. "\n"
end

---Writes the level as a text file.
---@param path string
---@return true? saved
---@return string? message
function Level:save(path)
  return system.write(path, self:text())
end

---@param a any
---@param b any
---@return boolean
function metatable.__eq(a, b)
  return is_level(a) and is_level(b) and a.cells == b.cells and a.columns == b.columns
end

---@param self perch.TileLevel
---@return string
function metatable.__tostring(self)
  return self:text():sub(1, -2)
end

-- A legend is packed and unpacked once, or that would be most of the cost of a search.
local packed_legends = setmetatable({}, { __mode = "k" })
local unpacked_legends = setmetatable({}, { __mode = "v" })

---@param self perch.TileLevel
---@return string
function metatable.__pack(self)
  local legend = packed_legends[self.legend] or serial.pack(self.legend)
  packed_legends[self.legend] = legend
  return string.pack("<s4s4I4", legend, self.cells, self.columns)
end

---@param bytes string
---@return perch.TileLevel
function metatable.__unpack(bytes)
  local packed, cells, columns = string.unpack("<s4s4I4", bytes)
  local legend = unpacked_legends[packed] or serial.unpack(packed)
  unpacked_legends[packed] = legend
  return new(legend, cells, columns)
end

---Refuses what is not a list of tile levels. The error points at the caller's caller.
---@param levels any
local function check_list(levels)
  if type(levels) ~= "table" or not levels[1] then
    error("expected a list of at least one tile level", 3)
  end
  for index, each in ipairs(levels) do
    if not is_level(each) then
      error(("item %d is not a tile level"):format(index), 3)
    end
  end
end

---@param levels perch.TileLevel[]
---@return string[]? grids the cells of each, if all are of one size
---@return string? message
local function grids_of(levels)
  local grids, first = {}, levels[1]
  for index, each in ipairs(levels) do
    if each.rows ~= first.rows or each.columns ~= first.columns then
      local sizes = "level %d is %d by %d, but the first is %d by %d"
      return nil, sizes:format(index, each.rows, each.columns, first.rows, first.columns)
    end
    grids[index] = each.cells
  end
  return grids
end

return { new = new, is_level = is_level, check_list = check_list, grids_of = grids_of }
