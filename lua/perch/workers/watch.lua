---Notices when a function changes anything that it can reach: upvalues, globals, tables, levels, generators.
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"

local watch = {}

local STANDARD = { "_G", "coroutine", "debug", "io", "math", "os", "package", "string", "table", "utf8" }
local COMPARED_AS_BYTES = { ["perch.Level"] = true, ["perch.Random"] = true }

---@class perch.Watch
---@field size integer how many values a comparison looks at
---@field opaque? boolean it reaches a file or a coroutine, whose changes cannot be seen
local Watch = {}
Watch.__index = Watch

---@return table<any, true>
local function libraries()
  local set = { [io.stdout] = true, [io.stderr] = true }
  for _, name in ipairs(STANDARD) do
    set[package.loaded[name] or set] = true
  end
  for name, module in pairs(package.loaded) do
    if name == "perch" or type(name) == "string" and name:find "^perch%." then
      set[module] = true
    end
  end
  return set
end

---@param callable function
---@return table<integer, any>
local function upvalues(callable)
  local values = {}
  for index = 1, debug.getinfo(callable, "u").nups do
    values[index] = select(2, debug.getupvalue(callable, index))
  end
  return values
end

---What a value holds, as a table that is its own when it is a table.
---@param value any
---@return table
local function contents(value)
  if type(value) == "userdata" then
    return { select(2, pcall(serial.pack, value)) }
  end
  return type(value) == "function" and upvalues(value) or value
end

---@param self perch.Watch
---@param value any
---@return boolean
local function is_watched(self, value)
  local kind = type(value)
  if kind == "function" then
    local source = debug.getinfo(value, "S").source
    return source ~= "=[C]" and not script.is_own(source)
  end
  local class = (kind == "table" or kind == "userdata") and debug.getmetatable(value)
  local name = class and rawget(class, "__name")
  if type(name) == "string" and name:find "^perch%." then
    return COMPARED_AS_BYTES[name] -- models and the like are taken to be only read
  end
  self.opaque = self.opaque or kind == "thread" or kind == "userdata"
  return kind == "table"
end

---Remembers everything that the roots reach.
---@param roots any[]
---@return perch.Watch
function watch.new(roots)
  local self = setmetatable({ copies = {}, size = 0 }, Watch)
  local skipped, pending = libraries(), table.move(roots, 1, #roots, 1, {})
  while #pending > 0 do
    local value = table.remove(pending)
    if value == value and not skipped[value] and not self.copies[value] and is_watched(self, value) then
      local copy = {}
      for key, item in next, contents(value) do
        copy[key], self.size = item, self.size + 1
        pending[#pending + 1] = key
        pending[#pending + 1] = item
      end
      self.copies[value] = copy
      if type(value) == "table" then
        pending[#pending + 1] = debug.getmetatable(value)
      end
    end
  end
  return self
end

---@param a table
---@param b table
---@return boolean
local function is_within(a, b)
  for key, item in next, a do
    local other = rawget(b, key)
    if not rawequal(item, other) and (item == item or other == other) then
      return false
    end
  end
  return true
end

---@return boolean
function Watch:changed()
  for value, copy in pairs(self.copies) do
    local now = contents(value)
    if not (is_within(copy, now) and is_within(now, copy)) then
      return true
    end
  end
  return self.opaque == true
end

return watch
