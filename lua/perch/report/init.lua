---A run's report: one HTML file that works offline.
local charts = require "perch.report.charts"
local embed = require "perch.report.embed"
local gallery = require "perch.report.gallery"
local games = require "perch.games"
local json = require "perch.json"
local ordered = require "perch.internal.ordered"
local rule_sets = require "perch.internal.rules"
local system = require "perch.system"
local text = require "perch.internal.text"

local report = {}

local HERE = debug.getinfo(1, "S").source:match "^@(.*/)"

---@param value any
---@return string|number cell numbers stay numbers, so that the page can round and align them
local function cell(value)
  if type(value) == "number" and value - value == 0 then
    return value
  end
  if type(value) == "table" then
    return json.encode(value)
  end
  return value ~= value and "nan" or tostring(value)
end

---@param record perch.RunRecord
---@return table[]
local function tables_of(record)
  local tables = {}
  for index, given in ipairs(record.tables or {}) do
    local rows = {}
    for number, row in ipairs(given.rows) do
      rows[number] = {}
      for column = 1, #given.columns do
        rows[number][column] = row[column] == nil and "" or cell(row[column])
      end
    end
    tables[index] = { name = given.name, columns = given.columns, rows = rows }
  end
  return tables
end

---What it takes to repeat the run.
---@param record perch.RunRecord
---@param game perch.GameInterface
---@return string[][]
local function facts_of(record, game)
  local facts = {}
  if record.seed then
    facts[1] = { "seed", tostring(record.seed) }
  end
  if record.game then
    facts[#facts + 1] = { "game", game.name }
  end
  if game.rules then
    facts[#facts + 1] = { "rules", cell(rule_sets.portable(game.rules)) }
  end
  for _, map in ipairs { record.parameters or {}, record.versions or {} } do
    for name, value in ordered.pairs(map) do
      local shown = type(value) == "number" and text.number(value) or tostring(cell(value))
      facts[#facts + 1] = { name, shown }
    end
  end
  if record.recipe_sha256 then
    facts[#facts + 1] = { "SHA-256 of the recipe", record.recipe_sha256 }
  end
  for _, input in ipairs(record.inputs or {}) do
    facts[#facts + 1] = { "SHA-256 of " .. input.path, input.sha256 }
  end
  return facts
end

---@param record perch.RunRecord
---@return perch.GameInterface
local function game_of(record)
  if record.game then
    return games.load(record.game)
  end
  local first = record.levels and record.levels[1] and record.levels[1].level
  local legend = type(first) == "table" and first.legend
  return legend and games.load { legend = legend } or games.load(nil, { rules = record.rules })
end

---@param record perch.RunRecord
---@param path string of the report
---@return table
local function contents_of(record, path)
  local game, figures, pictures = game_of(record), {}, {}
  for index, figure in ipairs(record.figures or {}) do
    figures[index] = { figure.name, cell(figure.value) }
  end
  for index, picture in ipairs(record.pictures or {}) do
    local source, message = embed.file(picture.file)
    pictures[index] = { name = picture.name, source = source, problem = message }
  end
  return {
    name = record.name or "run",
    description = record.description,
    figures = figures,
    gallery = gallery.of(record.levels or {}, game, path .. ".part"),
    curves = charts.curves(record.series or {}),
    archives = charts.archives(record.heatmaps or {}),
    fronts = charts.fronts(record.fronts or {}),
    tables = tables_of(record),
    pictures = pictures,
    facts = facts_of(record, game),
  }
end

---Writes the report of a run. Recipes do this by themselves; any field of the record may be missing.
---@param record perch.RunRecord
---@param path string
---@return true? written
---@return string? message
function report.write(record, path)
  if type(record) ~= "table" then
    error("expected the record of a run, not " .. type(record), 2)
  elseif type(path) ~= "string" then
    error("expected the path of the report, not " .. type(path), 2)
  end
  -- Users' names reach the page only inside this JSON, where without "<" they cannot end the element.
  local data = json.encode(contents_of(record, path)):gsub("<", "\\u003c")
  local page = assert(system.read_text(HERE .. "page.html")):gsub("{{([%w.]+)}}", function(name)
    return name == "data" and data or assert(system.read_text(HERE .. name))
  end)
  return system.write(path, page)
end

return report
