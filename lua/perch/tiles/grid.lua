---Helpers for code that changes tile levels. A cell is given by its index in `level.cells`.
local grid = {}

---@alias perch.tiles.Box { row: integer, column: integer, rows: integer, columns: integer }

---@param level perch.TileLevel
---@param row integer
---@param column integer
---@return integer? index nil outside the level
function grid.index(level, row, column)
  if row >= 1 and row <= level.rows and column >= 1 and column <= level.columns then
    return (row - 1) * level.columns + column
  end
end

---@param level perch.TileLevel
---@param index integer
---@return integer row
---@return integer column
function grid.place(level, index)
  return (index - 1) // level.columns + 1, (index - 1) % level.columns + 1
end

---@param level perch.TileLevel
---@param index integer
---@return string
function grid.symbol(level, index)
  return level.cells:sub(index, index)
end

---@param level perch.TileLevel
---@param a integer
---@param b integer
---@return integer steps between two cells, with nothing in the way
function grid.distance(level, a, b)
  local row, column = grid.place(level, a)
  local other_row, other_column = grid.place(level, b)
  return math.abs(row - other_row) + math.abs(column - other_column)
end

---@param text string
---@param symbols table<integer, string> by index
---@return string
function grid.overwrite(text, symbols)
  for index, symbol in pairs(symbols) do
    text = text:sub(1, index - 1) .. symbol .. text:sub(index + 1)
  end
  return text
end

---@param level perch.TileLevel
---@param symbols table<integer, string> by index
---@return perch.TileLevel copy
function grid.with(level, symbols)
  local copy = level:copy()
  copy.cells = grid.overwrite(level.cells, symbols)
  return copy
end

---The cells of a box that lie in the level.
---@param level perch.TileLevel
---@param box perch.tiles.Box
---@param margin? integer widens it on every side
---@return integer[]
function grid.cells_in(level, box, margin)
  margin = margin or 0
  local cells = {}
  local left, right = box.column - margin, box.column + box.columns - 1 + margin
  for row = math.max(1, box.row - margin), math.min(level.rows, box.row + box.rows - 1 + margin) do
    for column = math.max(1, left), math.min(level.columns, right) do
      cells[#cells + 1] = (row - 1) * level.columns + column
    end
  end
  return cells
end

---A random box of up to half the level's sides. It may stick out, so that the edges get their turn.
---@param level perch.TileLevel
---@param random perch.Random
---@param longest integer
---@return perch.tiles.Box
function grid.random_box(level, random, longest)
  local rows = random:integer(2, math.max(2, math.min(longest, level.rows // 2)))
  local columns = random:integer(2, math.max(2, math.min(longest, level.columns // 2)))
  local row, column = random:integer(1, level.rows), random:integer(1, level.columns)
  return { row = row - rows // 2, column = column - columns // 2, rows = rows, columns = columns }
end

---The cells off the level's edge, or all of them if it is nothing but edge.
---@param level perch.TileLevel
---@return integer[]
function grid.inner_cells(level)
  local whole = { row = 1, column = 1, rows = level.rows, columns = level.columns }
  return grid.cells_in(level, whole, math.min(level.rows, level.columns) > 2 and -1 or 0)
end

---The commonest tile off the level's edge, and how many other tiles are there.
---@param level perch.TileLevel
---@return string symbol
---@return integer others
function grid.background(level)
  local inner, counts, commonest = grid.inner_cells(level), {}, nil
  for _, index in ipairs(inner) do
    local symbol = grid.symbol(level, index)
    counts[symbol] = (counts[symbol] or 0) + 1
    if not commonest or counts[symbol] > counts[commonest] then
      commonest = symbol
    end
  end
  return commonest, #inner - counts[commonest]
end

---What the cells of a mask for the pattern model's `redraw` may say.
grid.KEEP, grid.MEND, grid.FRESH = "k", "m", "f"

return grid
