---The handler of a worker's Lua state; perch.workers.crew is its other end.
local ambient = require "perch.internal.ambient"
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

---@param request string a place, a packed item, and the packed rule set if there is one
---@return string reply
---@return boolean stop
local function evaluate(request)
  local place, bytes, rules = string.unpack("<js8s8", request)
  ambient.rules = rules ~= "" and serial.unpack(rules) or nil
  if not loaded then
    load()
  end
  local item, reply = serial.unpack(bytes), {}
  ambient.simulations = 0
  reply.succeeded, reply.result, reply.limit = loaded:call(serial.copy(item), item, place)
  reply.simulations = ambient.simulations
  changed = changed or watcher.size <= MOST_VALUES_COMPARED_EACH_TIME and watcher:changed()
  return serial.pack(reply), changed or not reply.succeeded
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
