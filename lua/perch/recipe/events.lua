---Every change to a run's record is an event. A checkpoint keeps the events of its stage, and a resumed run
---applies them again in place of the work that it skips.
local progress = require "perch.progress"
local text = require "perch.internal.text"

local events = {}

---A figure as it is printed.
---@param value number
---@return string
function events.format_figure(value)
  return math.type(value) == "integer" and tostring(value) or (("%.6g"):format(value):gsub(",", "."))
end

---@param figure { name: string, value: number }
function events.print_figure(figure)
  progress.clear()
  io.stdout:write(figure.name, ": ", events.format_figure(figure.value), "\n"):flush()
end

---Adds an entry to a list, in place of any that has the same value of `key`.
---@param list table[]
---@param entry table
---@param key string
local function put(list, entry, key)
  local place = #list + 1
  for index, other in ipairs(list) do
    place = other[key] == entry[key] and index or place
  end
  list[place] = entry
end

---@param run perch.Run
---@param kind string "stage", "row", or the name of a list in the record
---@param entry table
function events.emit(run, kind, entry)
  local contents = run.record
  run.events[#run.events + 1] = { kind, entry }
  if kind == "stage" then
    if not run.stages[text.slug(entry.name)] and entry.rows then
      contents.series[#contents.series + 1] = entry
    end
    run.stages[text.slug(entry.name)] = true
  elseif kind == "row" then
    if not run.logs[entry.name] then
      run.logs[entry.name] = { name = entry.name, rows = {} }
      contents.series[#contents.series + 1] = run.logs[entry.name]
    end
    table.insert(run.logs[entry.name].rows, entry.row)
  elseif kind == "levels" then
    contents.levels[#contents.levels + 1] = entry
  else
    put(contents[kind], entry, kind == "inputs" and "path" or "name")
  end
  if kind == "figures" and not run.quiet then
    events.print_figure(entry)
  end
end

return events
