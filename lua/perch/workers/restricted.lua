---A stranger's script, in a Lua state of its own with a limit on memory; perch.workers.sandbox is its inside.
local ambient = require "perch.internal.ambient"
local rules = require "perch.internal.rules"
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"
local states = require "perch.core.states"
local task = require "perch.workers.task"

local restricted = {}

local DEFAULT_BYTES, DEFAULT_INSTRUCTIONS = 64 << 20, 1e8
-- The watchdog comes after the guard inside, which knows the line.
local WATCHDOG_DELAY = 0.25

---Has the methods of a perch.Pool.
---@class perch.Restricted
local Restricted = {}
Restricted.__index = Restricted

---@param self perch.Restricted
---@param request table
---@return boolean succeeded
---@return any result or the message
local function send(self, request)
  local spec = self.spec
  local seconds = spec.seconds + WATCHDOG_DELAY
  local reply, message = states.call(self.state, serial.pack(request), seconds, function(bytes)
    local call = serial.unpack(bytes)
    local callable = self.functions[call.name]
    return serial.pack(table.pack(callable(table.unpack(call.arguments, 1, call.arguments.n))))
  end)
  if reply then
    reply = serial.unpack(reply)
    if reply.succeeded then
      ambient.simulations = ambient.simulations + (reply.simulations or 0)
      return true, reply.result
    end
    message = reply.result
  end
  message = script.without_own_position(message)
  local position = message:match "^(.-:%d+): " or spec.path
  if message:find "not enough memory$" then
    return false, ("%s: stopped at its memory limit of %d bytes"):format(position, self.memory)
  elseif not reply and message:find "interrupted$" then
    return false, position .. ": " .. task.describe_limit(spec, "time")
  end
  return false, message
end

---@param spec perch.TaskSpec
---@param settings perch.FitnessOptions
---@return perch.Restricted
function restricted.new(spec, settings)
  spec.instructions = spec.instructions or DEFAULT_INSTRUCTIONS
  local memory = settings.memory_limit or DEFAULT_BYTES
  local self = setmetatable({ spec = spec, functions = {}, memory = memory }, Restricted)
  local request = { spec = spec, values = {}, functions = {} }
  for name, value in pairs(settings.globals or {}) do
    if type(value) == "function" then
      self.functions[name], request.functions[name] = value, true
    else
      request.values[name] = value
    end
  end
  self.state = states.new("perch.workers.sandbox", package.path, package.cpath, self.memory)
  local succeeded, result = send(self, request)
  self.start = succeeded and result or error(result, 0)
  return self
end

---@return string
function Restricted:position()
  return self.start
end

---@param items any[]
---@return any[] results
---@return perch.Failure? failure
function Restricted:map(items)
  local results = {}
  for index = 1, #items do
    local succeeded, result = send(self, { item = items[index], rules = rules.resolve() })
    if not succeeded then
      return results, { index = index, message = result }
    end
    results[index] = result
  end
  return results
end

return restricted
