---The handler of a worker's Lua state; perch.workers.crew is its other end.
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"
local task = require "perch.workers.task"
local watch = require "perch.workers.watch"

-- A function that reaches more than this is compared once a batch, and not after each item.
local MOST_VALUES_COMPARED_EACH_TIME = 200

local spec, loaded, watcher
local changed, missing = false, {}

---Loads at the first item, on the worker's own thread.
local function load()
  local environment = script.environment(function(_, name)
    missing[name] = _G[name] == nil or nil
    return _G[name]
  end)
  loaded = task.load(spec, environment)
  watcher = watch.new { loaded.callable, environment }
end

---@param request string a place and a packed item
---@return string reply
---@return boolean stop
local function evaluate(request)
  if not loaded then
    load()
  end
  local place, bytes = string.unpack("<js8", request)
  local item = serial.unpack(bytes)
  local succeeded, result, limit = loaded:call(serial.copy(item), item, place)
  changed = changed or watcher.size <= MOST_VALUES_COMPARED_EACH_TIME and watcher:changed()
  return serial.pack { succeeded, result, limit }, changed or not succeeded
end

---@param request string the spec at first; after that an item, or "" to ask what the function has touched
---@return string reply
---@return boolean? stop
local function handle(request)
  if not spec then
    spec = serial.unpack(request)
    script.search_beside(spec.path)
    return ""
  elseif request == "" then
    return serial.pack { changed = changed or watcher and watcher:changed(), missing = missing }
  end
  return evaluate(request)
end

return handle
