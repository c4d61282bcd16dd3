---Pictures of levels and charts, as PNG or SVG, and levels as text for a terminal.
local core = require "perch.core.draw"
local options = require "perch.internal.options"
local system = require "perch.system"
local tile_level = require "perch.tiles.level"
local tiles = require "perch.core.tiles"

local draw = {}

local formats = { png = true, svg = true }

---@class perch.DrawOptions
---@field format? "png"|"svg" from the path's extension, and otherwise "png"
---@field width? integer of one level, in pixels; 1260 for one level, and less on a sheet
---@field columns? integer of a contact sheet; about square by default
---@field captions? string|string[] one for each level
---@field settled? table what `physics.settle` gave, or a list of those, to show what fell
---@field played? table the outcome of a play with `record`, or a list of those, to show paths and what broke
---@field crop? boolean zoom in on the pieces and leave the slingshot out; false
local level_rules = {
  format = { "string", choices = formats },
  width = { "integer" },
  columns = { "integer" },
  captions = { "string|table", default = {} },
  settled = { "table", default = {} },
  played = { "table", default = {} },
  crop = { "boolean" },
}

---@param path string
---@return string
local function format_of(path)
  if type(path) ~= "string" then
    error("expected the path of a .png or .svg file, not " .. type(path), 3)
  end
  local format = path:lower():match "%.(%w+)$"
  if not formats[format] then
    error(("%s: a picture's name must end in .png or .svg"):format(path), 3)
  end
  return format
end

---@param levels perch.Level|perch.Level[]|perch.TileLevel|perch.TileLevel[]
---@param given perch.DrawOptions
---@return string
local function render(levels, given)
  local settled = {}
  for index, result in ipairs(given.settled.pieces and { given.settled } or given.settled) do
    settled[index] = result and not result.error and result -- one that was refused has no poses to show
  end
  local paths = {}
  for index, outcome in ipairs(given.played.shots and { given.played } or given.played) do
    if outcome then
      paths[index], settled[index] = require "perch.play.paths"(outcome)
    end
  end
  local list = type(levels) == "table" and not tile_level.is_level(levels) and levels or { levels }
  local captions = type(given.captions) == "table" and given.captions or { given.captions }
  local layout = { format = given.format, width = given.width, columns = given.columns, crop = given.crop }
  if tile_level.is_level(list[1]) then
    return tiles.draw(list, captions, layout)
  end
  return core.levels(list, captions, settled, layout, paths)
end

---The bytes of a picture of one level, or of a contact sheet of several.
---@param levels perch.Level|perch.Level[]|perch.TileLevel|perch.TileLevel[]
---@param settings? perch.DrawOptions
---@return string
function draw.picture(levels, settings)
  return render(levels, options.resolve(settings, level_rules))
end

---Writes a picture of one level, or a contact sheet of several.
---@param levels perch.Level|perch.Level[]|perch.TileLevel|perch.TileLevel[]
---@param path string ends in .png or .svg
---@param settings? perch.DrawOptions
---@return true? saved
---@return string? message
function draw.save(levels, path, settings)
  local given = options.resolve(settings, level_rules)
  given.format = given.format or format_of(path)
  return system.write(path, render(levels, given))
end

---@class perch.TextOptions
---@field columns? integer the most characters across; 80
---@field rows? integer the most lines; 24
---@field colour? boolean ANSI colours and block characters; by default, on a terminal unless NO_COLOR is set
local text_rules = {
  columns = { "integer", default = 80, min = 8, max = 1000 },
  rows = { "integer", default = 24, min = 2, max = 1000 },
  colour = { "boolean" },
}

---A level's pieces as lines of text. Without colour, wood is `=`, stone `#`, ice `+`, a pig `@`, TNT `!`
---and terrain `%`.
---@param level perch.Level
---@param settings? perch.TextOptions
---@return string
function draw.text(level, settings)
  local given = options.resolve(settings, text_rules)
  if given.colour == nil then
    local is_unwanted = (os.getenv "NO_COLOR" or "") ~= "" or os.getenv "TERM" == "dumb"
    given.colour = system.is_terminal "stdout" and not is_unwanted
  end
  return core.text(level, given.columns, given.rows, given.colour)
end

---@class perch.ChartFrame
---@field title? string
---@field width? integer 720 pixels
---@field height? integer 440
---@field format? "png"|"svg" from the path's extension, and otherwise "png"

---@param rules table<string, perch.OptionRule>
---@return table<string, perch.OptionRule> rules with those of a perch.ChartFrame
local function framed(rules)
  rules.title, rules.format = { "string" }, level_rules.format
  rules.width, rules.height = { "integer" }, { "integer" }
  return rules
end

---@class perch.Series
---@field y (number|false)[] anything that is not a finite number leaves a gap
---@field x? number[] 1, 2, 3 and so on by default
---@field name? string for the legend
---@field scatter? boolean dots, not a line; false
local series_rules =
  { y = { "table", required = true }, x = { "table" }, name = { "string" }, scatter = { "boolean" } }

---@class perch.Chart: perch.ChartFrame
---@field series perch.Series[]
---@field x_label? string
---@field y_label? string
---@field log_y? boolean a logarithmic scale; false
local chart_rules = framed {
  series = { "table", required = true },
  x_label = { "string" },
  y_label = { "string" },
  log_y = { "boolean" },
}

---@param bytes string
---@param path? string
---@return string|true|nil
---@return string? message
local function deliver(bytes, path)
  if path then
    return system.write(path, bytes)
  end
  return bytes
end

---Draws curves or scattered points.
---@param chart perch.Chart
---@param path? string where to write it; ends in .png or .svg
---@return string|true|nil result the picture's bytes or, with a path, whether it was saved
---@return string? message
function draw.chart(chart, path)
  local frame, series = options.resolve(chart, chart_rules), {}
  for index, given in ipairs(frame.series) do
    local each = options.resolve(given, series_rules)
    if not each.x then
      each.x = {}
      for place = 1, #each.y do
        each.x[place] = place
      end
    elseif #each.x < #each.y then
      error(("series %d has %d values of y, but only %d of x"):format(index, #each.y, #each.x), 2)
    end
    series[index] = each
  end
  frame.series, frame.format = nil, frame.format or path and format_of(path)
  return deliver(core.chart(frame, series), path)
end

---@alias perch.HeatmapAxis { label?: string, low: number, high: number }

---@class perch.Heatmap: perch.ChartFrame
---@field cells (number|false)[][] rows, from the low end of y; false is an empty cell
---@field x? perch.HeatmapAxis from 0 to the number of columns by default
---@field y? perch.HeatmapAxis
local heatmap_rules = framed { cells = { "table", required = true }, x = { "table" }, y = { "table" } }
local MOST_CELLS = 1 << 24

---@param given? table by name, or as { label, low, high }
---@param cells integer
---@return perch.HeatmapAxis
local function axis_of(given, cells)
  local rules = {
    label = { "string" },
    low = { "number", default = 0 },
    high = { "number", default = math.max(cells, 1) },
  }
  local listed = given and given[1] and { label = given[1], low = given[2], high = given[3] }
  return options.resolve(listed or given, rules)
end

---Draws a grid of numbers, such as an archive, with a key to its colours.
---@param heatmap perch.Heatmap
---@param path? string where to write it; ends in .png or .svg
---@return string|true|nil result the picture's bytes or, with a path, whether it was saved
---@return string? message
function draw.heatmap(heatmap, path)
  local frame, cells, columns = options.resolve(heatmap, heatmap_rules), {}, 0
  local rows = frame.cells
  for index, row in ipairs(rows) do
    if type(row) ~= "table" then
      error(("row %d of the cells must be a list, not %s"):format(index, type(row)), 2)
    end
    columns = math.max(columns, #row)
  end
  if (columns + 0.0) * #rows > MOST_CELLS then
    error(("a heatmap may have at most %d cells"):format(MOST_CELLS), 2)
  end
  for index, row in ipairs(rows) do
    table.move(row, 1, #row, (index - 1) * columns + 1, cells)
  end
  local x, y = axis_of(frame.x, columns), axis_of(frame.y, #rows)
  frame.cells, frame.x, frame.y, frame.x_label, frame.y_label = nil, nil, nil, x.label, y.label
  frame.format = frame.format or path and format_of(path)
  return deliver(core.heatmap(frame, cells, columns, #rows, x.low, x.high, y.low, y.high), path)
end

return draw
