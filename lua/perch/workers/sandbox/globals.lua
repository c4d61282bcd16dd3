---The globals of a restricted script. Libraries are copies, so that it cannot change the code around it.
local script = require "perch.internal.script"

local globals = {}

local SAFE = "_VERSION assert error ipairs next pcall rawequal rawget rawlen rawset select tonumber"
  .. " tostring type"

---@param library table
---@return table
local function copy_of(library)
  local copy = {}
  for name, value in pairs(library) do
    copy[name] = value
  end
  return copy
end

---@param succeeded boolean
---@param ... any
---@return any ...
local function rethrow(succeeded, ...)
  if not succeeded then
    error(..., 0)
  end
  return ...
end

---A coroutine that a hook's error ends would close its variables with hooks off, but for a pcall inside.
---@return table
local function coroutines()
  local library = copy_of(coroutine)
  for _, name in ipairs { "create", "wrap" } do
    library[name] = function(body)
      return coroutine[name](function(...)
        return rethrow(pcall(body, ...))
      end)
    end
  end
  return library
end

---Finalizers run with hooks off, so a script may neither have one nor see a metatable that is not its own.
---@param environment table
local function add_metatable_functions(environment)
  local own = setmetatable({}, { __mode = "k" })
  environment.setmetatable = function(object, metatable)
    if type(metatable) == "table" and rawget(metatable, "__gc") ~= nil then
      error("'__gc' is not available to a restricted script", 2)
    end
    own[setmetatable(object, metatable)] = true
    return object
  end
  environment.getmetatable = function(object)
    if own[object] then
      return getmetatable(object)
    end
    return nil
  end
end

---@param _ table
---@param name any
local function refuse(_, name)
  if rawget(_G, name) ~= nil then
    error(("'%s' is not available to a restricted script"):format(name), 2)
  end
end

---@param require_module function
---@return table environment
function globals.new(require_module)
  local environment = script.environment(refuse)
  for name in SAFE:gmatch "%S+" do
    environment[name] = _G[name]
  end
  environment.require = require_module
  environment.coroutine, environment.table = coroutines(), copy_of(table)
  environment.string, environment.utf8, environment.math = copy_of(string), copy_of(utf8), copy_of(math)
  for _, name in ipairs { "random", "randomseed" } do
    environment.math[name] = function(...)
      return math[name](...) -- whichever perch.workers.chance has put there
    end
  end
  add_metatable_functions(environment)
  return environment
end

return globals
