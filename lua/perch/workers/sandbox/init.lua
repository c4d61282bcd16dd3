---The handler of a restricted script's Lua state; perch.workers.restricted is its other end.
local ambient = require "perch.internal.ambient"
local bounded = require "perch.workers.sandbox.bounded"
local globals = require "perch.workers.sandbox.globals"
local guard = require "perch.core.guard"
local modules = require "perch.workers.sandbox.modules"
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"
local stepwise = require "perch.workers.sandbox.stepwise"
local task = require "perch.workers.task"

local loaded

---@param request table
---@param ask fun(request: string): string
---@return table environment
local function new_environment(request, ask)
  local environment = globals.new(modules.require)
  for name, value in pairs(request.values) do
    environment[name] = value
  end
  for name in pairs(request.functions) do
    environment[name] = function(...)
      local results = serial.unpack(ask(serial.pack { name = name, arguments = table.pack(...) }))
      return table.unpack(modules.weigh(results), 1, results.n)
    end
  end
  return environment
end

---@param bytes string the script at first, and after that an item
---@param ask fun(request: string): string calls a function of the host
---@return string reply
local function handle(bytes, ask)
  local request = serial.unpack(bytes)
  ambient.rules = request.rules
  if not loaded then
    modules.disarm()
    bounded.install(request.spec.seconds)
    stepwise.install()
    loaded = task.load(request.spec, new_environment(request, ask))
    return serial.pack { succeeded = true, result = loaded:position() }
  end
  local earlier_simulations = ambient.simulations
  local succeeded, result = loaded:call(modules.weigh(serial.copy(request.item)), request.item)
  if not succeeded then
    collectgarbage() -- the script may have filled the memory
  end
  local simulations = ambient.simulations - earlier_simulations
  local answer = { succeeded = succeeded, result = result, simulations = simulations }
  -- The result's metatables can run more of the script. The guard ends that when the watchdog cancels.
  local packed, reply = guard.call(nil, math.huge, script.explain, serial.pack, answer)
  if not packed then
    local message = ("%s: the function returned a %s: %s"):format(loaded:position(), type(result), reply)
    return serial.pack { result = message }
  end
  return reply
end

return handle
