-- Ferreira and Toledo's genome, in Lua alone: a list of columns, each { gap = distance from the last one,
-- element, element, ... } from the ground up. Parameters: the most `columns`, the `tallest` column, and the
-- `rate` at which each element and gap mutates.
local perch = require "perch"

local parameters = ...
local most_columns, tallest, rate = parameters.columns or 5, parameters.tallest or 6, parameters.rate or 0.05

local LEFT, LEAST_GAP, WIDEST_GAP = -2, 0.1, 1

-- An element is a list of { type, rotation, x } to drop in order. `odds` are its weights at the bottom of a
-- column, in the middle, and on top.
local ELEMENTS = {
  { { "RectBig", 0, 0 }, odds = { 2, 2, 0 } },
  { { "RectMedium", 0, 0 }, odds = { 2, 2, 1 } },
  { { "RectSmall", 0, 0 }, odds = { 1, 2, 1 } },
  { { "RectFat", 0, 0 }, odds = { 3, 3, 1 } },
  { { "RectFat", 90, 0 }, odds = { 2, 2, 1 } },
  { { "SquareHole", 0, 0 }, odds = { 4, 3, 1 } },
  { { "SquareSmall", 0, 0 }, odds = { 1, 2, 1 } },
  { { "Triangle", 0, 0 }, odds = { 0, 0, 1 } },
  { { "TriangleHole", 0, 0 }, odds = { 0, 0, 2 } },
  { { "CircleSmall", 0, 0 }, odds = { 0, 0, 1 } },
  { { "BasicSmall", 0, 0 }, odds = { 0, 0, 6 } },
  { { "RectSmall", 90, -0.7 }, { "RectSmall", 90, 0.7 }, { "RectMedium", 0, 0 }, odds = { 4, 2, 0 } },
  { { "SquareSmall", 0, -0.6 }, { "SquareSmall", 0, 0.6 }, { "RectMedium", 0, 0 }, odds = { 3, 2, 0 } },
  {
    { "RectSmall", 90, -0.7 },
    { "RectSmall", 90, 0.7 },
    { "BasicSmall", 0, 0 },
    { "RectMedium", 0, 0 },
    odds = { 2, 1, 1 },
  },
}

---@param height integer
---@param of integer the column's length
---@param random perch.Random
---@return integer element
local function draw_element(height, of, random)
  local place, weights = height == of and 3 or math.min(height, 2), {}
  for index, element in ipairs(ELEMENTS) do
    weights[index] = element.odds[place]
  end
  return (select(2, random:pick(ELEMENTS, weights)))
end

---@param random perch.Random
---@return table[] genome
local function initialise(random)
  local genome = {}
  for index = 1, random:integer(1, most_columns) do
    local column, length = { gap = random:uniform(LEAST_GAP, WIDEST_GAP) }, random:integer(1, tallest)
    for height = 1, length do
      column[height] = draw_element(height, length, random)
    end
    genome[index] = column
  end
  return genome
end

---Each column comes from either parent. Where only one has a column, it is taken half of the time.
---@param a table[]
---@param b table[]
---@param random perch.Random
---@return table[] child
local function uniform(a, b, random)
  local child = {}
  for index = 1, math.max(#a, #b) do
    child[#child + 1] = random:pick({ a, b })[index]
  end
  return child
end

---@param genome table[]
---@param random perch.Random
local function redraw(genome, random)
  for _, column in ipairs(genome) do
    column.gap = random:chance(rate) and random:uniform(LEAST_GAP, WIDEST_GAP) or column.gap
    for height, element in ipairs(column) do
      column[height] = random:chance(rate) and draw_element(height, #column, random) or element
    end
  end
end

---@param column table
---@return perch.Piece[] pieces around x = 0
---@return number reach to each side
local function pieces_of(column)
  local pieces, reach = {}, 0
  for _, element in ipairs(column) do
    for _, part in ipairs(ELEMENTS[element]) do
      pieces[#pieces + 1] = { type = part[1], rotation = part[2], x = part[3] }
      reach = math.max(reach, perch.level.bounds(pieces[#pieces]).right)
    end
  end
  return pieces, reach
end

---@param genome table[]
---@return perch.Level
local function express(genome)
  local level, edge = perch.level.new(), LEFT
  for _, column in ipairs(genome) do
    local pieces, reach = pieces_of(column)
    for _, piece in ipairs(pieces) do
      piece.x = piece.x + edge + column.gap + reach
      level:drop(piece)
    end
    edge = edge + column.gap + 2 * reach
  end
  return level
end

return {
  initialise = initialise,
  crossover = { uniform = uniform },
  mutation = { redraw = redraw },
  express = express,
}
