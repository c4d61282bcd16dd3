---The archive of a quality-diversity search.
local core = require "perch.core.archive"
local options = require "perch.internal.options"
local serial = require "perch.internal.serial"

---@class perch.Axis
---@field name string
---@field low number
---@field high number measures outside the range count in the cell at that end
---@field cells? integer 10
---@field measure? perch.Measure a search needs it; a bare archive does not

---What a cell holds. An archive keeps any other fields too.
---@class perch.Elite
---@field fitness number
---@field measures number[] one for each axis
---@field genome? any
---@field phenotype? any

---@class perch.ArchiveSummary
---@field filled integer cells
---@field coverage number the share of cells that are filled
---@field score number the sum of how far each elite is below the ceiling, or below 0 if there is none
---@field best? number
---@field mean? number

---A grid over some measures that keeps the elite with the lowest fitness in each cell.
---@class perch.Archive
---@field axes perch.Axis[]
local Archive = {}
local metatable = { __name = "perch.Archive", __index = Archive }
serial.register(metatable, "perch.search.archive")

---@param self perch.Archive
---@return string
function metatable.__tostring(self)
  local axes = {}
  for index, axis in ipairs(self.axes) do
    axes[index] = ("%d cells of %s"):format(axis.cells, axis.name)
  end
  return ("perch.Archive (%d elites; %s)"):format(#self.held, table.concat(axes, ", "))
end

local AXIS = {
  name = { "string", required = true },
  low = { "number", required = true },
  high = { "number", required = true },
  cells = { "integer", default = 10, min = 1 },
  measure = { "function|string|table" },
}

---Offers an elite to its cell.
---@param elite perch.Elite
---@return boolean kept
---@return number improvement how far its fitness is below the cell's threshold; NaN if it is not finite
function Archive:add(elite)
  if type(elite) ~= "table" or type(elite.fitness) ~= "number" then
    error("an elite is a table with a `fitness` and `measures`", 2)
  end
  local cell, kept, improvement = self.grid:add(elite.measures, elite.fitness)
  if kept then
    self.places[cell] = self.places[cell] or #self.held + 1
    self.held[self.places[cell]] = elite
  end
  return kept, improvement
end

---The elite of the cell in which these measures lie.
---@param measures number[]
---@return perch.Elite?
function Archive:at(measures)
  return self.held[self.places[self.grid:cell(measures)]]
end

---All elites, in the order of their cells: along the first axis fastest.
---@return perch.Elite[]
function Archive:elites()
  local list = {}
  for cell in pairs(self.places) do
    list[#list + 1] = cell
  end
  table.sort(list)
  for index, cell in ipairs(list) do
    list[index] = self.held[self.places[cell]]
  end
  return list
end

---Any elite, or nil while there is none.
---@param random perch.Random
---@return perch.Elite?
function Archive:pick(random)
  return #self.held > 0 and random:pick(self.held) or nil
end

---How full and how good the archive is.
---@return perch.ArchiveSummary
function Archive:summary()
  return self.grid:summary()
end

---@param axes perch.Axis[]
---@param wanted string|integer
---@return perch.Axis
---@return integer stride between the numbers of neighbouring cells
local function find_axis(axes, wanted)
  local stride, names = 1, {}
  for index, axis in ipairs(axes) do
    if wanted == index or wanted == axis.name then
      return axis, stride
    end
    stride, names[axis.name] = stride * axis.cells, true
  end
  error(options.unknown("axis", wanted, names), 3)
end

---The lowest fitness over two axes, whatever the others are, for `draw.heatmap` and `run:heatmap`.
---@param x? string|integer the name or number of an axis; the first
---@param y? string|integer the second, or a single row if there is no other
---@return { x: table, y: table, cells: (number|false)[][] }
function Archive:heatmap(x, y)
  local across, across_stride = find_axis(self.axes, x or 1)
  local up, up_stride = { name = "", low = 0, high = 1, cells = 1 }, 1
  if y or #self.axes > 1 then
    up, up_stride = find_axis(self.axes, y or 2)
  end
  local rows = {}
  for row = 1, up.cells do
    rows[row] = {}
    for column = 1, across.cells do
      rows[row][column] = false
    end
  end
  for cell, place in pairs(self.places) do
    local row, column = rows[cell // up_stride % up.cells + 1], cell // across_stride % across.cells + 1
    row[column] = math.min(row[column] or math.huge, self.held[place].fitness)
  end
  return {
    x = { label = across.name, low = across.low, high = across.high },
    y = { label = up.name, low = up.low, high = up.high },
    cells = rows,
  }
end

---@param settings perch.ArchiveOptions already checked
---@return perch.Archive
return function(settings)
  local axes, ranges = {}, {}
  for index, given in ipairs(settings.axes) do
    local axis = options.resolve_part("axis " .. index, given, AXIS)
    axis.measure = nil -- a function cannot go into a checkpoint
    axes[index], ranges[index] = axis, { axis.low, axis.high, axis.cells }
  end
  local grid = core.new(ranges, settings.ceiling or math.huge, settings.learning_rate or 1)
  return setmetatable({ axes = axes, grid = grid, held = {}, places = {} }, metatable)
end
