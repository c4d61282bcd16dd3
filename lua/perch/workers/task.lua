---A user's function, loaded in this Lua state and called under its limits.
local chance = require "perch.workers.chance"
local guard = require "perch.core.guard"
local script = require "perch.internal.script"

local task = {}

---All that another state or process needs to load the same function.
---@class perch.TaskSpec
---@field path string
---@field source? string
---@field arguments any[] with `n`
---@field seed integer
---@field seconds? number
---@field instructions? number
---@field several? boolean numbers that the function returns apart come back as one list
---@field by_place? boolean whether an item's place in its list also seeds math.random

---@class perch.Task
---@field spec perch.TaskSpec
---@field callable function
local Task = {}
Task.__index = Task

---Lua turns hooks off in the handler of an error that a hook raised, so a stopped script's must not run.
---@param callable function
---@param handler function
---@param ... any
---@return any ...
function task.xpcall(callable, handler, ...)
  return xpcall(callable, function(fault)
    return guard.stopped() and fault or handler(fault)
  end, ...)
end

---Why a call was stopped.
---@param spec perch.TaskSpec
---@param limit "time"|"instructions"
---@return string
function task.describe_limit(spec, limit)
  if limit == "instructions" then
    return ("stopped after its limit of %.0f instructions"):format(spec.instructions)
  end
  local advice = "is it an endless loop? If not, raise time_limit or PERCH_TIME_LIMIT"
  return ("stopped after its time limit of %g s; %s"):format(spec.seconds, advice)
end

---@param spec perch.TaskSpec
---@param callable function
---@param ... any
---@return boolean succeeded
---@return any result or the message
---@return string? limit that stopped it
local function guarded(spec, callable, ...)
  local seconds = spec.seconds or math.huge
  local succeeded, result, limit = guard.call(seconds, spec.instructions, script.explain, callable, ...)
  if limit then
    result = (result:match "^(.-:%d+): " or spec.path) .. ": " .. task.describe_limit(spec, limit)
  end
  return succeeded, result, limit
end

---@param spec perch.TaskSpec
---@param callable function
---@return perch.Task
function task.wrap(spec, callable)
  return setmetatable({ spec = spec, callable = callable }, Task)
end

---Runs the script for the function that it returns. It raises an error if there is none.
---@param spec perch.TaskSpec
---@param environment table
---@return perch.Task
function task.load(spec, environment)
  environment.xpcall, environment.perch = task.xpcall, environment.require "perch"
  local _ <close> = chance.enter(spec.seed)
  local chunk, message = script.compile(spec.source, spec.path, environment)
  if not chunk then
    error(message, 0)
  end
  local succeeded, result = guarded(spec, chunk, table.unpack(spec.arguments, 1, spec.arguments.n))
  if not succeeded then
    error(result, 0)
  elseif type(result) ~= "function" then
    local given = result == nil and "nothing" or "a " .. type(result)
    error(("%s: the script must return a function, but it returns %s"):format(spec.path, given), 0)
  end
  return task.wrap(spec, result)
end

---Numbers that were returned apart become a list. Anything else gives its first value.
---@param first any
---@param second any
---@param ... any
---@return any
function task.gather(first, second, ...)
  if type(first) ~= "number" or type(second) ~= "number" then
    return first
  end
  return { returned_apart = true, first, second, ... }
end

---@param callable function
---@param argument any
---@return any
local function call_for_several(callable, argument)
  return task.gather(callable(argument))
end

---@param argument any what the function is given
---@param item any the same value, out of the function's reach
---@param place? integer
---@return boolean succeeded
---@return any result or the message
---@return string? limit that stopped it
function Task:call(argument, item, place)
  local _ <close> = self.spec.source and chance.enter(self.spec.seed, item, self.spec.by_place and place)
  if self.spec.several then
    return guarded(self.spec, call_for_several, self.callable, argument)
  end
  return guarded(self.spec, self.callable, argument)
end

---The file and line at which the function begins.
---@return string
function Task:position()
  local info = debug.getinfo(self.callable, "S")
  return ("%s:%d"):format(info.source:match "^@(.*)" or info.short_src, info.linedefined)
end

return task
