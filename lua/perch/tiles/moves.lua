---The edits of tile levels, for the `build` method and for repairs. They know no game: single tiles give
---exact counts and distances, and patches from the examples keep a level looking like them.
local grid = require "perch.tiles.grid"
local style = require "perch.tiles.style"

local moves = {}

local TRIES, LONGEST_BOX, LONGEST_LINE, REACH = 4, 7, 10, 3
local DIRECTIONS = { { 0, 1 }, { 1, 0 }, { 0, -1 }, { -1, 0 } }

---What an edit works with.
---@class perch.tiles.Edit
---@field level perch.TileLevel
---@field random perch.Random
---@field game perch.TileGame
---@field known userdata patterns
---@field background string
---@field donor? fun(): perch.TileLevel

---@param edit perch.tiles.Edit
---@return string
local function any_symbol(edit)
  local place = edit.random:integer(1, #edit.game.alphabet)
  return edit.game.alphabet:sub(place, place)
end

---@param edit perch.tiles.Edit
---@return integer
local function any_cell(edit)
  return edit.random:integer(1, #edit.level.cells)
end

---A cell that holds a symbol, most often off the edge.
---@param edit perch.tiles.Edit
---@param symbol string
---@return integer?
local function cell_of(edit, symbol)
  local level, found = edit.level, nil
  for _ = 1, TRIES do
    found = level.cells:find(symbol, any_cell(edit), true) or level.cells:find(symbol, 1, true)
    local row, column = grid.place(level, found or 1)
    if row > 1 and row < level.rows and column > 1 and column < level.columns then
      break
    end
  end
  return found
end

---A cell that is not background. Each kind of tile has the same chance, so rare ones are not overlooked.
---@param edit perch.tiles.Edit
---@return integer
local function marked_cell(edit)
  for _ = 1, #edit.game.alphabet do
    local symbol = any_symbol(edit)
    local found = symbol ~= edit.background and cell_of(edit, symbol)
    if found then
      return found
    end
  end
  return any_cell(edit)
end

---@param edit perch.tiles.Edit
---@param index integer
---@param direction integer[]
---@param distance integer
---@return integer?
local function step(edit, index, direction, distance)
  local row, column = grid.place(edit.level, index)
  return grid.index(edit.level, row + direction[1] * distance, column + direction[2] * distance)
end

---Writes symbols, but neither covers a unique tile nor adds one.
---@param edit perch.tiles.Edit
---@param symbols table<integer, string>
---@return string cells
local function paint(edit, symbols)
  local level, unique = edit.level, edit.game.unique
  for index, symbol in pairs(symbols) do
    local there = grid.symbol(level, index)
    if symbol == there or unique:find(symbol, 1, true) or unique:find(there, 1, true) then
      symbols[index] = nil
    end
  end
  return grid.overwrite(level.cells, symbols)
end

---@param edit perch.tiles.Edit
---@param a integer
---@param b? integer
---@return string? cells
local function exchange(edit, a, b)
  local level = edit.level
  return b and grid.overwrite(level.cells, { [a] = grid.symbol(level, b), [b] = grid.symbol(level, a) })
end

---Lets the pattern model redraw a box.
---@param edit perch.tiles.Edit
---@param cells string
---@param box perch.tiles.Box
---@param marks table<integer, string> for cells that are not merely mended
---@return string cells
local function mend(edit, cells, box, marks)
  local level, rows = edit.level:copy(), {}
  local left, right = math.max(1, box.column), math.min(level.columns, box.column + box.columns - 1)
  for row = 1, level.rows do
    local width = row >= box.row and row < box.row + box.rows and right - left + 1 or 0
    local rest = level.columns - left + 1 - width
    rows[row] = grid.KEEP:rep(left - 1) .. grid.MEND:rep(width) .. grid.KEEP:rep(rest)
  end
  level.cells = cells
  return edit.known:redraw(level, grid.overwrite(table.concat(rows), marks), "free", edit.random:seed())
end

---Sets one tile, and makes its surroundings fit: the corner of a pipe becomes a whole pipe.
---@param edit perch.tiles.Edit
---@param index integer
---@param symbol string
---@return string cells
local function set_and_mend(edit, index, symbol)
  local row, column = grid.place(edit.level, index)
  local box = { row = row - REACH, column = column - REACH, rows = 2 * REACH + 1, columns = 2 * REACH + 1 }
  return mend(edit, paint(edit, { [index] = symbol }), box, { [index] = grid.KEEP })
end

---Each edit gives the new cells, or nil.
---@type table<string, { weight: number, apply: fun(edit: perch.tiles.Edit): string? }>
local EDITS = {}

---@param name string
---@param weight number
---@param apply fun(edit: perch.tiles.Edit): string?
local function define(name, weight, apply)
  EDITS[name] = { weight = weight, apply = apply }
end

define("add", 3, function(edit)
  return paint(edit, { [any_cell(edit)] = any_symbol(edit) })
end)

define("remove", 3, function(edit)
  return paint(edit, { [marked_cell(edit)] = edit.background })
end)

define("repaint", 1, function(edit)
  return paint(edit, { [marked_cell(edit)] = any_symbol(edit) })
end)

define("move", 4, function(edit)
  return exchange(edit, marked_cell(edit), cell_of(edit, edit.background))
end)

define("nudge", 4, function(edit)
  local index = marked_cell(edit)
  return exchange(edit, index, step(edit, index, edit.random:pick(DIRECTIONS), edit.random:integer(1, 2)))
end)

define("swap", 1, function(edit)
  return exchange(edit, marked_cell(edit), marked_cell(edit))
end)

-- Draws any cell's tile out into a line, so walls grow and shrink from where they are.
define("extend", 5, function(edit)
  local random, symbols = edit.random, {}
  local start, direction = random:chance(0.5) and any_cell(edit) or marked_cell(edit), random:pick(DIRECTIONS)
  local symbol, skipped = grid.symbol(edit.level, start), 0
  while grid.symbol(edit.level, step(edit, start, direction, skipped + 1) or 0) == symbol do
    skipped = skipped + 1
  end
  for distance = 1, random:integer(1, random:integer(1, LONGEST_LINE)) do
    symbols[step(edit, start, direction, skipped + distance) or start] = symbol
  end
  return paint(edit, symbols)
end)

define("slide", 1, function(edit)
  local direction, symbols = edit.random:pick(DIRECTIONS), {}
  for _, index in ipairs(grid.cells_in(edit.level, grid.random_box(edit.level, edit.random, LONGEST_BOX))) do
    symbols[index] = grid.symbol(edit.level, step(edit, index, direction, 1) or index)
  end
  return paint(edit, symbols)
end)

define("graft", 1, function(edit)
  local donor, symbols = edit.donor and edit.donor(), {}
  if not donor then
    return nil
  end
  local box = grid.random_box(edit.level, edit.random, 2 * LONGEST_BOX)
  for _, index in ipairs(grid.cells_in(edit.level, box)) do
    local there = grid.index(donor, grid.place(edit.level, index))
    symbols[index] = there and grid.symbol(donor, there)
  end
  return paint(edit, symbols)
end)

define("redraw", 1, function(edit)
  local box, marks = grid.random_box(edit.level, edit.random, LONGEST_BOX), {}
  for _, index in ipairs(grid.cells_in(edit.level, box)) do
    marks[index] = grid.FRESH
  end
  box = { row = box.row - 1, column = box.column - 1, rows = box.rows + 2, columns = box.columns + 2 }
  return mend(edit, edit.level.cells, box, marks)
end)

define("plant", 1, function(edit)
  return set_and_mend(edit, any_cell(edit), any_symbol(edit))
end)

define("uproot", 1, function(edit)
  return set_and_mend(edit, marked_cell(edit), edit.background)
end)

---@param settings table
---@return table<integer, string> symbols of the cells of `from` that the user's function locks
local function locked_cells(settings)
  local locked, from = {}, settings.from
  for index = 1, from and settings.lock and #from.cells or 0 do
    local row, column = grid.place(from, index)
    local symbol, name = from:get(row, column)
    if settings.lock(name, column, row) then
      locked[index] = symbol
    end
  end
  return locked
end

---An edit is tried a few times, until it changes something and breaks no shape.
---@param apply fun(edit: perch.tiles.Edit): string?
---@param common table the fields that all edits share, and the `locked` cells
---@return fun(level: perch.TileLevel, random: perch.Random, donor?: function): boolean
local function as_mutation(apply, common)
  return function(level, random, donor)
    local edit = setmetatable({ level = level, random = random, donor = donor }, { __index = common })
    local before, breaks = level.cells, nil
    for _ = 1, TRIES do
      local after = apply(edit) or before
      for index, symbol in pairs(common.locked) do
        after = after:sub(index, index) == symbol and after or before
      end
      if after ~= before then
        level.cells = after
        local now = style.breaks(common.game, common.known, level)
        level.cells = before
        breaks = breaks or now > 0 and style.breaks(common.game, common.known, level) or nil
        if now <= (breaks or 0) then
          level.cells = after
          return true
        end
      end
    end
    return false
  end
end

---@param game perch.TileGame
---@param settings? table with any of `model`, `from`, `lock` and `size`
---@return perch.Operators
function moves.moves(game, settings)
  settings = settings or {}
  local known = style.of(game, settings)
  if not known then
    error(("the game %s has no examples; give a model, or a level to start from"):format(game.name), 0)
  end
  local common = { game = game, known = known, background = known:info().background }
  common.locked = locked_cells(settings)
  local mutation = {}
  for name, edit in pairs(EDITS) do
    mutation[name] = { as_mutation(edit.apply, common), weight = edit.weight }
  end
  local model = require("perch.tiles.model").new(known, game)
  return {
    initialise = function(random)
      local latent = random:normals(model.latent_size)
      return settings.from and settings.from:copy() or model:decode({ latent }, { size = settings.size })[1]
    end,
    mutation = mutation,
  }
end

return moves
