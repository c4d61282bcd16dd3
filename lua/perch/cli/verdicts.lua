---What `check` and `solve` share: going through files in batches, with one line of output for each.
local files = require "perch.files"
local json = require "perch.json"
local level = require "perch.level"
local progress = require "perch.progress"
local shared = require "perch.cli.shared"

local verdicts = {}

local FINE, FAILED, BAD_INPUT = 0, 1, 2

---One file on its way through a command.
---@class perch.Verdict
---@field file string
---@field level? perch.Level
---@field error? string why there is no verdict; it names the file
---@field passed? boolean
---@field fields? table for --json
---@field text? string for people

---@class perch.Judge
---@field label string for the progress bar
---@field batch integer how many files to take at a time
---@field order string[] of the keys in --json
---@field summary string a format that takes how many passed and how many were judged
---@field judge fun(entries: perch.Verdict[]) fills in each entry, all of which have a level

---Adds the files to judge, --json and --jobs.
---@param command table
function verdicts.define(command)
  command:argument("levels", "Level files, or folders of them."):args "+"
  command:flag("--json", "Print one JSON object a line.")
  shared.jobs(command)
end

---@param paths string[]
---@return perch.Verdict[]
local function list_entries(paths)
  local entries = {}
  for _, path in ipairs(paths) do
    local found, message = files.expand(path, "xml")
    for _, file in ipairs(found or { path }) do
      entries[#entries + 1] = { file = file, error = message }
    end
  end
  return entries
end

---@param entries perch.Verdict[]
---@return perch.Verdict[] readable
local function read(entries)
  local readable = {}
  for _, entry in ipairs(entries) do
    if not entry.error then
      entry.level, entry.error = level.load(entry.file)
    end
    if entry.level then
      readable[#readable + 1] = entry
      for _, warning in ipairs(entry.level:warnings()) do
        progress.warn(warning)
      end
    end
  end
  return readable
end

---@param entry perch.Verdict
---@param order? string[] given for JSON
local function report(entry, order)
  progress.clear()
  if entry.error then
    shared.fail(entry.error)
  end
  if order then
    local fields = entry.error and { error = entry.error } or entry.fields
    fields.file = entry.file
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
  local entries = list_entries(args.levels)
  local task <close> = progress.new { label = how.label, total = #entries }
  local judged, passed = 0, 0
  for first = 1, #entries, how.batch do
    local last = math.min(first + how.batch - 1, #entries)
    local batch = table.move(entries, first, last, 1, {})
    how.judge(read(batch))
    for offset, entry in ipairs(batch) do
      report(entry, args.json and how.order or nil)
      judged = judged + (entry.error and 0 or 1)
      passed = passed + (entry.passed and not entry.error and 1 or 0)
      entries[first + offset - 1] = { file = entry.file } -- lets the level go
    end
    task:update(last)
  end
  progress.clear()
  if #entries > 1 then
    local bad = #entries - judged
    local rest = bad > 0 and ("; %s in error"):format(shared.plural(bad, "file")) or ""
    io.stdout:flush()
    io.stderr:write(how.summary:format(passed, judged), rest, "\n")
  end
  return judged < #entries and BAD_INPUT or passed < judged and FAILED or FINE
end

return verdicts
