---Maps a script's function over items. The copy in the caller's own state defines the results; workers only
---get there sooner. As soon as they might differ from it, their results are dropped and it does the work.
local ambient = require "perch.internal.ambient"
local cluster = require "perch.workers.cluster"
local crew = require "perch.workers.crew"
local progress = require "perch.progress"
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"
local states = require "perch.core.states"
local system = require "perch.system"
local task = require "perch.workers.task"
local watch = require "perch.workers.watch"

local pool = {}

-- For items quicker than this, sending them to workers costs about what it saves.
local LEAST_SECONDS_PER_ITEM = 1e-4

---@class perch.Failure
---@field index integer of the first item that failed
---@field message string

---@class perch.Pool
---@field home perch.Task
---@field crew? perch.Crew absent when all work stays at home
local Pool = {}
Pool.__index = Pool

---Loads a script.
---@param spec perch.TaskSpec
---@param globals? table<string, any> added to the script's; they keep it at home
---@return perch.Pool
function pool.new(spec, globals)
  local environment = script.environment(_G)
  for name, value in pairs(globals or {}) do
    environment[name] = value
  end
  script.search_beside(spec.path)
  local self = setmetatable({ home = task.load(spec, environment), copies = true }, Pool)
  local travels, packed = pcall(serial.pack, spec)
  if travels and next(globals or {}) == nil and not states.is_child() then
    self.crew, self.watcher = crew.new(packed), watch.new { self.home.callable, environment }
  end
  return self
end

---A function cannot leave its state, so it always runs at home.
---@param spec perch.TaskSpec
---@param callable function
---@return perch.Pool
function pool.wrap(spec, callable)
  return setmetatable({ home = task.wrap(spec, callable) }, Pool)
end

---A function at home, which workers match by loading a script that builds its like.
---@param spec perch.TaskSpec of that script
---@param callable function
---@param watched any[] what it calls that might keep state
---@param name string stands for those in a warning
---@return perch.Pool
function pool.mirror(spec, callable, watched, name)
  local self = pool.wrap({ path = name }, callable)
  self.crew, self.watcher = crew.new(serial.pack(spec)), watch.new(watched)
  return self
end

---@return string
function Pool:position()
  return self.home:position()
end

---Frees the workers' states. Later calls run at home.
function Pool:close()
  if self.crew then
    self.crew:close()
    self.crew, self.watcher = nil, nil
  end
end

---@param self perch.Pool
local function close_for_state(self)
  local consequence = "so it runs on one thread, and --resume starts that state afresh"
  progress.warn(("%s keeps state between calls, %s"):format(self.home.spec.path, consequence))
  self:close()
end

---@param value any
---@return any copy or the value itself, if it cannot be copied
local function try_copy(value)
  local copied, copy = pcall(serial.copy, value)
  return copied and copy or value
end

---Fills in the results from `first` on.
---@param self perch.Pool
---@param items any[]
---@param results any[]
---@param first integer
---@return perch.Failure?
local function map_at_home(self, items, results, first)
  for index = first, #items do
    local item = items[index]
    local succeeded, result = self.home:call(self.copies and try_copy(item) or item, item, index)
    if not succeeded then
      return { index = index, message = result }
    end
    results[index] = self.copies and type(result) == "table" and try_copy(result) or result
  end
  if self.watcher and self.watcher:changed() then
    close_for_state(self)
  end
end

---@param items any[]
---@return string[]? requests nil if an item cannot be sent
local function pack_requests(items)
  local requests, rules = {}, ambient.rules and serial.pack(require("perch.internal.rules").portable()) or ""
  for index = 1, #items do
    local packed, bytes = pcall(serial.pack, items[index])
    if not packed then
      return nil
    end
    requests[index] = string.pack("<js8s8", index, bytes, rules)
  end
  return requests
end

---@param names table<string, true>
---@return boolean
local function any_is_global(names)
  for name in pairs(names) do
    if rawget(_G, name) ~= nil then
      return true
    end
  end
  return false
end

---Fills in results until one cannot be trusted. A failed item is left for home, which may lack its cause.
---@param self perch.Pool
---@param items any[]
---@param results any[]
---@return integer first_left
---@return perch.Failure? failure for an item that passed a limit, which is not worth a second wait
local function map_on_workers(self, items, results)
  local requests = pack_requests(items)
  local report = requests and cluster.serve(self.crew, requests)
  if not report or any_is_global(report.missing) then
    self:close()
    return 1
  elseif report.changed then
    close_for_state(self)
    return 1
  end
  for index = 1, #items do
    local reply = report.replies[index] and serial.unpack(report.replies[index]) or {}
    if not reply.succeeded then
      return index, reply.limit and { index = index, message = reply.result }
    end
    results[index], ambient.simulations = reply.result, ambient.simulations + reply.simulations
  end
  return #items + 1
end

---@param self perch.Pool
---@param count integer
---@return boolean
local function is_worth_sending(self, count)
  local is_slow = (self.seconds_per_item or math.huge) >= LEAST_SECONDS_PER_ITEM
  return self.crew ~= nil and count > 1 and (cluster.size() > 1 or is_slow and system.jobs() > 1)
end

---@param items any[]
---@return any[] results up to the failure, if there is one
---@return perch.Failure? failure
function Pool:map(items)
  local started, results, first, failure = system.clock(), {}, 1, nil
  if is_worth_sending(self, #items) and self.watcher:changed() then
    close_for_state(self)
  end
  local is_sent = is_worth_sending(self, #items)
  if is_sent then
    first, failure = map_on_workers(self, items, results)
  end
  if not failure and first <= #items then
    failure = map_at_home(self, items, results, first)
    if is_sent and not failure then
      self:close() -- what failed on a worker works here
    end
  end
  if #items > 1 then
    self.seconds_per_item = (system.clock() - started) / #items
  end
  return results, failure
end

return pool
