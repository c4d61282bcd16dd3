---The handler of a restricted script's Lua state; perch.workers.restricted is its other end.
local globals = require "perch.workers.sandbox.globals"
local modules = require "perch.workers.sandbox.modules"
local serial = require "perch.internal.serial"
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
  if not loaded then
    modules.disarm()
    loaded = task.load(request.spec, new_environment(request, ask))
    return serial.pack { succeeded = true, result = loaded:position() }
  end
  local succeeded, result = loaded:call(modules.weigh(serial.copy(request.item)), request.item)
  if not succeeded then
    collectgarbage() -- the script may have filled the memory
  end
  local packed, reply = pcall(serial.pack, { succeeded = succeeded, result = result })
  if not packed then
    local message = ("%s: the function returned a %s: %s"):format(loaded:position(), type(result), reply)
    return serial.pack { result = message }
  end
  return reply
end

return handle
