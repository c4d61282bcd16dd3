---Values as bytes, for workers and checkpoints. Numbers are exact, and shared tables stay shared.
local ordered = require "perch.internal.ordered"

local serial = {}

local pack, unpack = string.pack, string.unpack
local registry = debug.getregistry() -- where the bindings keep their types, by name
local CONSTANTS = { T = true, F = false }
local LONG_STRING = 1 << 16
-- Checkpoints name the module of each class.
local MOVED = { ["perch.ga.cache"] = "perch.search.cache", ["perch.qd.archive"] = "perch.search.archive" }
local DAMAGED = "a saved value is damaged"

---Lets tables of a class written in Lua keep their metatable, which `module` registers when it loads.
---With `__pack(object)` and `__unpack(bytes)` the class chooses its own form, as the C types do.
---@param metatable table has a `__name`
---@param module string
function serial.register(metatable, module)
  metatable.__module = module
  registry[metatable.__name] = metatable
end

local write

---@param out table
---@param map table
local function write_entries(out, map)
  if ordered.is_list(map) then
    out[#out + 1] = pack("<c1I4", "L", rawlen(map))
    for index = 1, rawlen(map) do
      write(out, map[index])
    end
    return
  end
  local keys = ordered.keys(map)
  out[#out + 1] = pack("<c1I4", "M", #keys)
  for _, key in ipairs(keys) do
    write(out, key)
    write(out, map[key])
  end
end

---@param out table
---@param object any
local function write_object(out, object)
  local class = getmetatable(object)
  class = type(class) == "table" and class or {}
  local is_known = class.__module and registry[class.__name] == class
  if not is_known and (type(object) ~= "table" or class.__index or class.__call) then
    local kind = class.__name or type(object) == "table" and "table with methods" or type(object)
    error(("a %s cannot be saved or sent to a worker; use plain data and levels"):format(kind), 0)
  end
  out.count = out.count + 1
  out.seen[object] = out.count
  if is_known then
    out[#out + 1] = pack("<c1s1s1", class.__pack and "O" or "C", class.__module, class.__name)
  end
  if is_known and class.__pack then
    local bytes = class.__pack(object)
    out[#out + 1] = pack("<I8", #bytes)
    out[#out + 1] = bytes
  else
    write_entries(out, object)
  end
end

---@param out table the pieces so far, with the objects `seen` and their `count`
---@param value any
function write(out, value)
  local kind = type(value)
  if kind == "number" then
    out[#out + 1] = math.type(value) == "integer" and pack("<c1j", "i", value) or pack("<c1n", "f", value)
  elseif kind == "string" then
    out[#out + 1] = pack("<c1I8", "s", #value)
    out[#out + 1] = value
  elseif kind == "boolean" or kind == "nil" then
    out[#out + 1] = value == nil and "N" or value and "T" or "F"
  elseif out.seen[value] then
    out[#out + 1] = pack("<c1I4", "R", out.seen[value])
  else
    write_object(out, value)
  end
end

---Raises an error for what cannot be saved, such as a function.
---@param value any
---@return string bytes
function serial.pack(value)
  local out = { seen = {}, count = 0 }
  write(out, value)
  return table.concat(out)
end

---The bytes of `pack` in a few parts. Long strings are not copied, since a model's state can be gigabytes.
---@param value any
---@return string[] parts
function serial.pack_parts(value)
  local out, parts, first = { seen = {}, count = 0 }, {}, 1
  write(out, value)
  for index, piece in ipairs(out) do
    if #piece >= LONG_STRING then
      parts[#parts + 1] = table.concat(out, "", first, index - 1)
      parts[#parts + 1], first = piece, index + 1
    end
  end
  parts[#parts + 1] = table.concat(out, "", first)
  return parts
end

---@param module string
---@param name string
---@param is_packed boolean whether the class chose its own form
---@return table metatable
local function find_class(module, name, is_packed)
  if not registry[name] and module:find "^perch%." then
    require(MOVED[module] or module)
  end
  local class = registry[name]
  if type(class) ~= "table" or not rawget(class, "__module") or (class.__unpack ~= nil) ~= is_packed then
    error("a saved value has the unknown type " .. name, 0)
  end
  return class
end

local FORMATS = { i = "<j", f = "<n", s = "<s8" }

---@param bytes string
---@param at integer
---@param seen any[]
---@return any value
---@return integer next
local function read(bytes, at, seen)
  local tag = bytes:sub(at, at)
  at = at + 1
  if FORMATS[tag] then
    return unpack(FORMATS[tag], bytes, at)
  elseif tag == "L" or tag == "M" then
    local map, count = {}, unpack("<I4", bytes, at)
    seen[#seen + 1], at = map, at + 4
    for index = 1, count do
      local key = index
      if tag == "M" then
        key, at = read(bytes, at, seen)
      end
      map[key], at = read(bytes, at, seen)
    end
    return map, at
  elseif tag == "C" then
    local module, name, start = unpack("<s1s1", bytes, at)
    local map, after = read(bytes, start, seen)
    return setmetatable(map, find_class(module, name, false)), after
  elseif tag == "O" then
    local module, name, packed, after = unpack("<s1s1s8", bytes, at)
    seen[#seen + 1] = find_class(module, name, true).__unpack(packed)
    return seen[#seen], after
  elseif tag == "R" then
    return seen[unpack("<I4", bytes, at)] or error(DAMAGED, 0), at + 4
  elseif tag ~= "N" and CONSTANTS[tag] == nil then
    error(DAMAGED, 0)
  end
  return CONSTANTS[tag], at
end

---@param bytes string from `pack`
---@return any
function serial.unpack(bytes)
  return (read(bytes, 1, {}))
end

---A copy that shares nothing with the value.
---@generic T
---@param value T
---@return T
function serial.copy(value)
  if type(value) == "userdata" and getmetatable(value) == registry["perch.Level"] then
    return value:copy()
  end
  return serial.unpack(serial.pack(value))
end

---@param value any
---@param copies table<any, any>
---@return any
local function deep_copy(value, copies)
  if copies[value] then
    return copies[value]
  elseif type(value) == "userdata" then
    copies[value] = serial.unpack(serial.pack(value))
  elseif type(value) == "table" then
    local copy = {}
    copies[value] = copy
    for key, item in next, value do
      copy[key] = type(item) == "number" and item or deep_copy(item, copies)
    end
    setmetatable(copy, getmetatable(value))
  end
  return copies[value] or value
end

---A copy of a level or a genome. Unlike `copy`, it takes tables with functions and methods, and shares those.
---@generic T
---@param value T
---@return T
function serial.duplicate(value)
  local class = getmetatable(value)
  local name = type(class) == "table" and class.__name
  return (name == "perch.Level" or name == "perch.TileLevel") and value:copy() or deep_copy(value, {})
end

return serial
