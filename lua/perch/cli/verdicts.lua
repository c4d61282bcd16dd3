---What `check` and `solve` share: going through files in batches, with one line of output for each.
local json = require "perch.json"
local progress = require "perch.progress"
local shared = require "perch.cli.shared"

local verdicts = {}

local FINE, FAILED, BAD_INPUT = 0, 1, 2

---One file on its way through a command.
---@class perch.Verdict
---@field file string
---@field level? any
---@field warnings string[] each names the file
---@field error? string why there is no verdict; it names the file
---@field passed? boolean
---@field fields? table for --json
---@field text? string for people

---@class perch.Judge
---@field game perch.GameInterface
---@field label string for the progress bar
---@field batch integer how many files to take at a time
---@field order string[] of the keys in --json
---@field verb? string of the summary, as in "3 of 4 stand"
---@field judge fun(entries: perch.Verdict[], levels: any[]) fills in each entry, all of which have a level

---Adds the files to judge, --json, --game, --rules and --jobs.
---@param command table
function verdicts.define(command)
  command:argument("levels", "Level files, or folders of them."):args "+"
  command:flag("--json", "Print one JSON object a line.")
  shared.game(command)
  shared.rules(command)
  shared.jobs(command)
end

---@param entry perch.Verdict
---@param warnings string[] they do not name the file yet
function verdicts.warn(entry, warnings)
  for _, warning in ipairs(warnings) do
    table.insert(entry.warnings, entry.file .. ": " .. warning)
  end
end

---Names what is made from each file after its stem, and numbers a stem that has been used.
---@return fun(file: string): string
function verdicts.namer()
  local taken = {}
  return function(file)
    local stem = file:match("[^/]*$"):gsub("(.)%.%w+$", "%1")
    local name, copies = stem, 1
    while taken[name] do
      copies = copies + 1
      name = stem .. "-" .. copies
    end
    taken[name] = true
    return name
  end
end

---@param game perch.GameInterface
---@param paths string[]
---@return perch.Verdict[]
local function list_entries(game, paths)
  local entries = {}
  for _, path in ipairs(paths) do
    local found, message = game:list { path }
    for _, file in ipairs(found or { path }) do
      entries[#entries + 1] = { file = file, error = message, warnings = {} }
    end
  end
  return entries
end

---@param game perch.GameInterface
---@param entries perch.Verdict[]
---@return perch.Verdict[] readable
---@return any[] levels
local function read(game, entries)
  local readable, levels = {}, {}
  for _, entry in ipairs(entries) do
    if not entry.error then
      entry.level, entry.error = game:load(entry.file)
    end
    if entry.level then
      readable[#readable + 1], levels[#levels + 1] = entry, entry.level
      entry.warnings = game:warnings(entry.level)
    end
  end
  return readable, levels
end

---@param entry perch.Verdict
---@param order? string[] given for JSON
local function report(entry, order)
  for _, warning in ipairs(entry.warnings) do
    progress.warn(warning)
  end
  progress.clear()
  if entry.error then
    shared.fail(entry.error)
  end
  if order then
    local fields = entry.error and { error = entry.error } or entry.fields
    fields.file = entry.file
    if #entry.warnings > 0 then
      fields.warnings = entry.warnings
    end
    print(json.encode(fields, { order = order }))
  elseif not entry.error then
    print(entry.file .. ": " .. entry.text)
  end
end

---Judges every file. A bad one is reported, and the rest go on.
---@param args table
---@param how perch.Judge
---@return integer status
function verdicts.run(args, how)
  local entries = list_entries(how.game, args.levels)
  local task <close> = progress.new { label = how.label, total = #entries }
  local judged, passed = 0, 0
  for first = 1, #entries, how.batch do
    local last = math.min(first + how.batch - 1, #entries)
    local batch = table.move(entries, first, last, 1, {})
    how.judge(read(how.game, batch))
    for offset, entry in ipairs(batch) do
      report(entry, args.json and how.order or nil)
      if not entry.error then
        judged = judged + 1
        passed = passed + (entry.passed and 1 or 0)
      end
      entries[first + offset - 1] = { file = entry.file } -- lets the level go
    end
    task:update(last)
  end
  progress.clear()
  if #entries > 1 then
    local bad = #entries - judged
    local rest = bad > 0 and ("; %s in error"):format(shared.plural(bad, "file")) or ""
    io.stdout:flush()
    io.stderr:write(("%d of %d %s"):format(passed, judged, how.verb), rest, "\n")
  end
  if judged < #entries then
    return BAD_INPUT
  end
  return passed < judged and FAILED or FINE
end

return verdicts
