---Remembers the call that made a model or a game, so that another process can make an equal one.
local script = require "perch.internal.script"

local origins = {}

---@class perch.Origin
---@field module string
---@field name string of its function
---@field arguments any[] with `n`; those that have an origin themselves are in `nested` instead
---@field nested table<integer, perch.Origin>

local calls = setmetatable({}, { __mode = "k" })

---@generic T
---@param object T a table
---@param module string
---@param name string
---@param ... any
---@return T object
function origins.note(object, module, name, ...)
  local fields = {}
  for key, value in next, object do
    fields[key] = value
  end
  calls[object] = { module = module, name = name, arguments = table.pack(...), fields = fields }
  return object
end

---Perch adds defaults and caches to an object later, but only a user replaces a field or adds a function.
---@param object table
---@param fields table as they were
---@return boolean
local function is_altered(object, fields)
  for key, value in next, object do
    local is_users = type(value) == "function" and not script.is_own(debug.getinfo(value, "S").source)
    if value ~= fields[key] and (fields[key] ~= nil or is_users) then
      return true
    end
  end
  return false
end

---@param object any
---@return perch.Origin? origin nil if it was not noted, or has been altered since
function origins.of(object)
  local call = calls[object]
  if not call or is_altered(object, call.fields) then
    return nil
  end
  local origin = { module = call.module, name = call.name, arguments = { n = call.arguments.n }, nested = {} }
  for index = 1, call.arguments.n do
    origin.nested[index] = origins.of(call.arguments[index])
    if not origin.nested[index] then
      origin.arguments[index] = call.arguments[index]
    end
  end
  return origin
end

---@param origin perch.Origin
---@return any object
function origins.remake(origin)
  local arguments = origin.arguments
  for index, nested in pairs(origin.nested) do
    arguments[index] = origins.remake(nested)
  end
  return (assert(require(origin.module)[origin.name](table.unpack(arguments, 1, arguments.n))))
end

return origins
