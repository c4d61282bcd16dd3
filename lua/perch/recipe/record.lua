---What a run has produced, and the files that hold it.
local csv = require "perch.internal.csv"
local json = require "perch.json"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local physics = require "perch.physics"
local rules = require "perch.internal.rules"
local system = require "perch.system"
local text = require "perch.internal.text"

local record = {}

local FORMAT = 1
local COUNTERS = { "generation", "epoch", "iteration" }
local KEY_ORDER = { "format", "name", "description", "finished", "seed", "parameters", "versions", "file" }

---Everything that a run produced. It holds no time, date or count of threads, so that equal runs match.
---@class perch.RunRecord
---@field name string
---@field description? string
---@field finished boolean
---@field seed integer
---@field parameters table<string, any>
---@field game? perch.GameInterface that of its levels; run.json holds its name
---@field rules? string|table a shipped rule set, or what differs from the default one
---@field versions { perch: string, lua: string, solver: string }
---@field recipe_sha256? string
---@field inputs { path: string, sha256: string, files?: integer }[]
---@field figures { name: string, value: number }[]
---@field levels { file: string, level: perch.Level, measures: table<string, number>, shots?: table[] }[]
---@field series { name: string, columns: string[], rows: table<string, any>[] }[] logs; x is the first column
---@field tables { name: string, columns: string[], rows: any[][] }[]
---@field heatmaps { name: string, x: table, y: table, cells: (number|false)[][] }[]
---@field fronts { name: string, labels: string[], points: number[][] }[]
---@field pictures { name: string, file: string }[]

---@param identity table the fields down to `recipe_sha256`
---@return perch.RunRecord
function record.new(identity)
  identity.finished = false
  if not identity.game or identity.game.name == rules.DEFAULT then
    identity.rules = rules.portable(identity.game and identity.game.rules)
  end
  identity.versions = { perch = system.version, lua = _VERSION, solver = physics.solver }
  for list in ("inputs figures levels series tables heatmaps fronts pictures"):gmatch "%S+" do
    identity[list] = {}
  end
  return identity
end

---@param rows table<string, any>[]
---@param first string[] those that come first, if they are there
---@return string[]
local function columns_of(rows, first)
  local names = {}
  for _, row in ipairs(rows) do
    for name in pairs(row) do
      names[name] = true
    end
  end
  return ordered.keys(names, first)
end

---@param folder string
---@param prefix string
---@param entries { name: string, columns: string[], rows: table[] }[]
local function write_sheets(folder, prefix, entries)
  local uses = {}
  for _, entry in ipairs(entries) do
    local slug = text.slug(entry.name)
    uses[slug] = (uses[slug] or 0) + 1
    local path = ("%s/%s-%s%s.csv"):format(folder, prefix, slug, uses[slug] > 1 and "." .. uses[slug] or "")
    if #entry.rows > 0 then
      assert(system.write(path, csv.encode(entry.columns, entry.rows)))
    end
  end
end

---Writes each series as log-NAME.csv.
---@param contents perch.RunRecord
---@param folder string
function record.write_logs(contents, folder)
  for _, series in ipairs(contents.series) do
    series.columns = columns_of(series.rows, COUNTERS)
  end
  write_sheets(folder, "log", contents.series)
end

---Writes a table as the folder's run.json.
---@param fields table
---@param folder string
function record.write_json(fields, folder)
  fields.format = FORMAT
  local written = json.encode(fields, { indent = true, order = KEY_ORDER })
  assert(system.write(folder .. "/run.json", written .. "\n"))
end

---Writes run.json: the record but for the logs, the pictures and the levels themselves.
---@param contents perch.RunRecord
---@param folder string
---@param earlier_inputs? table[] from before a resume; they stay until the run has met as many again
function record.write_summary(contents, folder, earlier_inputs)
  local fields = {}
  for name, value in pairs(contents) do
    fields[name] = value
  end
  fields.series, fields.pictures, fields.levels = nil, nil, {}
  fields.game = contents.game and contents.game.name
  if earlier_inputs and #earlier_inputs > #contents.inputs then
    fields.inputs = earlier_inputs
  end
  for index, entry in ipairs(contents.levels) do
    fields.levels[index] = { file = entry.file, measures = json.object(entry.measures), shots = entry.shots }
  end
  record.write_json(fields, folder)
end

---The game that saves, draws and describes a run's levels. Without one, a level says what it is.
---@param contents perch.RunRecord
---@param level any
---@return perch.GameInterface?
function record.game_of(contents, level)
  local class = (getmetatable(level) or {}).__name
  if contents.game or class ~= "perch.Level" and class ~= "perch.TileLevel" then
    return contents.game
  elseif class == "perch.TileLevel" then
    return require("perch.games").load { legend = level.legend }
  end
  return require("perch.games").load(nil, { rules = contents.rules })
end

---Writes levels.csv: the run's own measures of each level, and then the game's.
---@param contents perch.RunRecord
---@param folder string
local function write_levels(contents, folder)
  local rows, own = {}, {}
  for index, entry in ipairs(contents.levels) do
    rows[index] = options.merge(contents.game:describe(entry.level), entry.measures, { file = entry.file })
    own = options.merge(own, entry.measures)
  end
  local columns = columns_of(rows, { "file", table.unpack(ordered.keys(own)) })
  assert(system.write(folder .. "/levels.csv", csv.encode(columns, rows)))
end

---Writes every file of a finished run. The summary goes last, since it says that the run is finished.
---@param contents perch.RunRecord
---@param folder string
function record.write_all(contents, folder)
  contents.finished = true
  if #contents.levels > 0 then
    contents.game = record.game_of(contents, contents.levels[1].level)
    write_levels(contents, folder)
  end
  record.write_logs(contents, folder)
  write_sheets(folder, "table", contents.tables)
  assert(system.write(folder .. "/figures.csv", csv.encode({ "name", "value" }, contents.figures)))
  assert(require("perch.report").write(contents, folder .. "/report.html"))
  record.write_summary(contents, folder)
end

---The run.json of a folder, or nil if it has none.
---@param folder string
---@return table?
function record.read_summary(folder)
  local path = folder .. "/run.json"
  if not system.kind(path) then
    return nil
  end
  local summary, message = json.decode(assert(system.read_text(path)), path)
  if type(summary) ~= "table" or math.type(summary.format) ~= "integer" then
    error(message or path .. ": not the record of a run", 0)
  elseif summary.format > FORMAT then
    error(("%s: run format %d is newer than this Perch reads (%d)"):format(path, summary.format, FORMAT), 0)
  end
  return summary
end

return record
