---The object that a recipe is given.
local digest = require "perch.core.digest"
local events = require "perch.recipe.events"
local files = require "perch.files"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local record = require "perch.recipe.record"
local serial = require "perch.internal.serial"
local stage = require "perch.recipe.stage"
local system = require "perch.system"

---One run of a recipe. What it is told goes into the run's folder and its report.
---@class perch.Run
---@field parameters table<string, any> the recipe's defaults, with `--set` applied
---@field seed integer
---@field folder string
local Run = {}
local metatable = { __name = "perch.Run", __index = Run }

---@param value any
---@param kind string
---@param what string
local function expect(value, kind, what)
  if type(value) ~= kind then
    error(("%s must be a %s, not %s"):format(what, kind, type(value)), 3)
  end
end

---@param path string
---@return string
local function hash_file(path)
  local file <close> = assert(io.open(path, "rb"))
  return digest.sha256(assert(file:read "a"))
end

---A folder's hash is that of what `sha256sum *` prints in it, under LC_ALL=C.
---@param path string
---@return string sha256
---@return integer? files
local function hash_input(path)
  if assert(system.kind(path)) == "file" then
    return hash_file(path)
  end
  local names, lines = assert(system.list(path)), {}
  table.sort(names, ordered.is_before)
  for _, name in ipairs(names) do
    if name:sub(1, 1) ~= "." and system.kind(path .. "/" .. name) == "file" then
      lines[#lines + 1] = ("%s  %s\n"):format(hash_file(path .. "/" .. name), name)
    end
  end
  return digest.sha256(table.concat(lines)), #lines
end

---Records the SHA-256 of a file, or of a folder's files. A run does not resume if an input has changed.
---@param path string may name a shipped file
---@return string path where it was found
function Run:input(path)
  expect(path, "string", "an input's path")
  local found = files.find(path)
  local sha256, count = hash_input(found)
  if path:sub(1, #system.home + 1) == system.home .. "/" then
    path = path:sub(#system.home + 2) -- the record must not depend on where Perch is installed
  end
  for _, earlier in ipairs(self.earlier_inputs) do
    if earlier.path == path and earlier.sha256 ~= sha256 then
      self.on_change("the input " .. path)
    end
  end
  events.emit(self, "inputs", { path = path, sha256 = sha256, files = count })
  record.write_summary(self.record, self.folder, self.earlier_inputs)
  return found
end

---Prints and stores a result. `--seeds` gives the mean and deviation of each.
---@param name string
---@param value number
function Run:figure(name, value)
  expect(name, "string", "a figure's name")
  expect(value, "number", ("the figure '%s'"):format(name))
  events.emit(self, "figures", { name = name, value = value })
end

---Does a stage of the work and saves what it returns, so that a resumed run skips it.
---@param name string
---@param work fun(): ... gives plain data, levels or other objects of Perch
---@return any ... what `work` returned
function Run:step(name, work)
  expect(name, "string", "a step's name")
  expect(work, "function", "a step's work")
  local step = stage.open(self, name, true)
  if not step.finished then
    step:finish(table.pack(work()))
  end
  return table.unpack(step.result, 1, step.result.n)
end

---Saves levels in the run's folder, from level-04.xml on, each with a picture, any shots, and a row of
---levels.csv.
---@param list (perch.Level|{ level: any, measures?: table<string, number>, shots?: table[] })[]
function Run:levels(list)
  expect(list, "table", "the list of levels")
  for index, item in ipairs(list) do
    local given = type(item) == "table" and not getmetatable(item) and item.level and item or { level = item }
    local game = record.game_of(self.record, given.level)
    if not game then
      error(("item %d is neither a level nor a table with a `level`"):format(index), 2)
    end
    local entry = serial.copy { level = given.level, measures = given.measures or {}, shots = given.shots }
    local first = game.first_number + #self.record.levels
    local path = assert(files.save_levels({ entry.level }, self.folder, { first = first, game = game }))[1]
    if game.draw then
      assert(game:draw(entry.level, (path:gsub("%.[^./]*$", ".png"))))
    end
    if entry.shots then
      local notes = { reserve = given.reserve, rules = game.rules }
      assert(require("perch.play").save_shots(entry.shots, path, notes))
    end
    entry.file = path:match "[^/]*$"
    events.emit(self, "levels", entry)
  end
end

---Adds a row to log-SERIES.csv. The report charts it against its `generation`, `epoch` or `iteration`.
---@param series string
---@param row table<string, number|string|boolean>
function Run:log(series, row)
  expect(series, "string", "a log's name")
  expect(row, "table", "a row")
  for column in pairs(row) do
    expect(column, "string", "the name of a column")
  end
  events.emit(self, "row", { name = series, row = serial.copy(row) })
end

---@param run perch.Run
---@param list string
---@param name string
---@param entry table
local function add_named(run, list, name, entry)
  entry.name = name
  events.emit(run, list, serial.copy(entry))
end

local LIST = { "table", required = true }

---Adds a table to the report, and writes it as table-NAME.csv.
---@param name string
---@param contents { columns: string[], rows: table[] } a row is a list of cells, or cells by column name
function Run:table(name, contents)
  expect(name, "string", "a table's name")
  local entry, rows = options.resolve(contents, { columns = LIST, rows = LIST }), {}
  for number, row in ipairs(entry.rows) do
    expect(row, "table", "row " .. number)
    rows[number] = {}
    for index, column in ipairs(entry.columns) do
      local cell = row[row[index] == nil and column or index]
      rows[number][index] = cell == nil and "" or cell
    end
  end
  add_named(self, "tables", name, { columns = entry.columns, rows = rows })
end

---Adds a grid of numbers, such as an archive, to the report. Each axis has a label, a low and a high.
---@param name string
---@param contents { x: table, y: table, cells: (number|false)[][] } false is an empty cell
function Run:heatmap(name, contents)
  expect(name, "string", "a heatmap's name")
  add_named(self, "heatmaps", name, options.resolve(contents, { x = LIST, y = LIST, cells = LIST }))
end

---Adds a Pareto front to the report.
---@param name string
---@param contents { labels: string[], points: number[][] } a point has a number for each label
function Run:front(name, contents)
  expect(name, "string", "a front's name")
  add_named(self, "fronts", name, options.resolve(contents, { labels = LIST, points = LIST }))
end

---Adds a PNG or SVG file to the report.
---@param name string
---@param file string a path, or the name of a file in the run's folder
function Run:picture(name, file)
  expect(name, "string", "a picture's name")
  expect(file, "string", "a picture's file")
  local inside = self.folder .. "/" .. file
  file = system.kind(inside) and inside or file
  assert(system.kind(file))
  add_named(self, "pictures", name, { file = file })
end

---@param fields table the `record`, the `folder`, and how the run was asked for
---@return perch.Run
local function new(fields)
  fields.seed, fields.parameters = fields.record.seed, serial.copy(fields.record.parameters)
  fields.events, fields.stages, fields.logs = {}, {}, {}
  return setmetatable(fields, metatable)
end

return new
