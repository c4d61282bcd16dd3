local options = require "perch.internal.options"
local pool = require "perch.workers.pool"
local spec = require "perch.workers.spec"

---Runs a script's function on every core, or every MPI rank, with the same results as on one.
---@class perch.workers
local workers = {}

---A function that is loaded in one Lua state a worker.
---@class perch.Workers
local Workers = {}
local metatable = { __name = "perch.Workers", __index = Workers }

---@class perch.WorkersOptions
---@field script? string a Lua file that returns a function
---@field module? string or the name of a Lua module that does
---@field arguments? any[] a list that the file receives as `...`
---@field seed? integer of math.random, which also depends on the item and its place; 0 by default
---@field time_limit? number CPU seconds for one item; none by default

local RULES = {
  script = { "string" },
  module = { "string" },
  arguments = { "table", default = {} },
  seed = { "integer", default = 0 },
  time_limit = { "number" },
}

---Loads the function. It raises an error if the file is missing or wrong.
---@param settings perch.WorkersOptions
---@return perch.Workers
function workers.new(settings)
  settings = options.resolve(settings, RULES)
  if (settings.script == nil) == (settings.module == nil) then
    error("give either 'script' or 'module'", 2)
  end
  local path = settings.script or package.searchpath(settings.module, package.path)
  if not path then
    error(("module '%s' not found"):format(settings.module), 2)
  end
  local arguments = settings.arguments
  if arguments[1] == nil and next(arguments) ~= nil then
    arguments = { arguments } -- a table of named values is the one argument
  end
  local seconds = settings.time_limit and spec.time_limit(settings.time_limit)
  local fields = { arguments = arguments, seed = settings.seed, seconds = seconds, by_place = true }
  return setmetatable({ pool = pool.new(spec.read(path, fields)) }, metatable)
end

---Calls the function on a copy of each item. It raises the error of the first item that fails.
---@param items any[] plain data, levels and other objects of Perch
---@return any[] results in the order of the items
function Workers:map(items)
  if type(items) ~= "table" then
    error("expected a list of items, not " .. type(items), 2)
  end
  local results, failure = self.pool:map(items)
  if failure then
    error(("%s (item %d)"):format(failure.message, failure.index), 0)
  end
  return results
end

---Frees the workers' states now, rather than when they are collected. `map` then runs on one thread.
function Workers:close()
  self.pool:close()
end

metatable.__close = Workers.close

return workers
