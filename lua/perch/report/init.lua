---A run's report: one HTML file that works offline.
local charts = require "perch.report.charts"
local embed = require "perch.report.embed"
local gallery = require "perch.report.gallery"
local json = require "perch.json"
local ordered = require "perch.internal.ordered"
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
  return type(value) == "table" and json.encode(value) or value ~= value and "nan" or tostring(value)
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
---@return string[][]
local function facts_of(record)
  local facts = { record.seed and { "seed", tostring(record.seed) } }
  for _, map in ipairs { record.parameters or {}, record.versions or {} } do
    for name, value in ordered.pairs(map) do
      local shown = type(value) == "number" and text.number(value) or tostring(cell(value))
      facts[#facts + 1] = { name, shown }
    end
  end
  facts[#facts + 1] = record.recipe_sha256 and { "SHA-256 of the recipe", record.recipe_sha256 }
  for _, input in ipairs(record.inputs or {}) do
    facts[#facts + 1] = { "SHA-256 of " .. input.path, input.sha256 }
  end
  return facts
end

---@param record perch.RunRecord
---@return table
local function contents_of(record)
  local figures, pictures = {}, {}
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
    gallery = gallery.of(record.levels or {}),
    curves = charts.curves(record.series or {}),
    archives = charts.archives(record.heatmaps or {}),
    fronts = charts.fronts(record.fronts or {}),
    tables = tables_of(record),
    pictures = pictures,
    facts = facts_of(record),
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
  end
  -- Users' names reach the page only inside this JSON, where without "<" they cannot end the element.
  local data = json.encode(contents_of(record)):gsub("<", "\\u003c")
  local page = assert(system.read_text(HERE .. "page.html")):gsub("{{([%w.]+)}}", function(name)
    return name == "data" and data or assert(system.read_text(HERE .. name))
  end)
  return system.write(path, page)
end

return report
