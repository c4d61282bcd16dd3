---The guard can stop a script between two calls, but not inside one call of Lua's C library. These versions
---of the library's loops either make a call at each turn, or refuse what could take too long.
-- luacheck: ignore 122
local core = require "perch.core.bounded"
local script = require "perch.internal.script"

local bounded = {}

local LONGEST_LIST, LONGEST_UNWATCHED_LIST, LONGEST_NUMBER = 1 << 24, 1 << 16, 32
local STEPS_A_SECOND, FEWEST_STEPS, MOST_STEPS = 2e8, 2e7, 2e9
local FORMAT_BYTES_PER_ARGUMENT = 1000 -- printing a float can cost as much as reading so many bytes
local gsub, rep = string.gsub, string.rep
local table_move, table_sort, table_unpack = table.move, table.sort, table.unpack

---@param value any
---@return boolean
local function has_metatable(value)
  return type(value) == "table" and debug.getmetatable(value) ~= nil
end

---A stand-in for a table, through which every access is a call. One access can follow a chain of 2,000
---`__index` tables without any.
---@param list table
---@return table
local function watched(list)
  return setmetatable({}, {
    __index = function(_, key)
      return list[key]
    end,
    __newindex = function(_, key, value)
      list[key] = value
    end,
    __len = function()
      return #list
    end,
  })
end

---@param text any
---@return integer
local function length_of(text)
  return type(text) == "string" and #text or LONGEST_NUMBER
end

---The most steps that matching can take: each repeat in the pattern may end anywhere in the subject.
---@param subject any
---@param pattern any
---@return number
local function steps_to_match(subject, pattern)
  local text = type(pattern) == "string" and pattern or ""
  local marked, scans = gsub(text, "%%[b1-9]", "")
  local _, repeats = gsub(gsub(marked, "%%.", ""), "[-+*?]", "")
  local steps = length_of(pattern) + 1.0
  for choice = 1, math.min(scans + repeats + 1, 1000) do
    steps = steps * (length_of(subject) + choice) / choice
  end
  return steps
end

---@param name string of the function
---@param subject any
---@param pattern any
---@param third any the start, or the replacement of gsub
---@param fourth any whether find is plain
---@return number
local function worst_case(name, subject, pattern, third, fourth)
  if name == "find" and fourth then
    return (length_of(pattern) + 1.0) * length_of(subject)
  end
  local steps = steps_to_match(subject, pattern)
  if name == "gsub" and type(third) == "string" then
    -- An empty capture adds nothing to the result, so the limit on memory does not bound these.
    local _, captures = gsub(third, "%%.", "")
    steps = steps + captures * (length_of(subject) + 1.0)
  end
  return steps
end

---Perch's own patterns are known to be tame. A tail call hides who called.
---@return boolean
local function is_called_by_perch()
  return not debug.getinfo(2, "t").istailcall and script.is_own(debug.getinfo(3, "S").source)
end

---@param name string
---@param most_steps number
---@return function
local function bounded_matcher(name, most_steps)
  local match = string[name]
  return function(subject, pattern, third, fourth)
    if not is_called_by_perch() and worst_case(name, subject, pattern, third, fourth) > most_steps then
      error("this pattern could take too long on so long a string, for a restricted script", 2)
    end
    if name == "gsub" and has_metatable(third) then
      third = watched(third)
    end
    return match(subject, pattern, third, fourth)
  end
end

---@param list any
---@param length integer|number how many of its items a call may touch
---@return any list or its stand-in
local function watched_if_slow(list, length)
  if has_metatable(list) or type(list) == "table" and length > LONGEST_UNWATCHED_LIST then
    return watched(list)
  end
  return list
end

---@param callable function
---@return function
local function bounded_by_length(callable)
  return function(list, ...)
    local class = debug.getmetatable(list)
    local length = type(list) == "table" and rawlen(list) or 0
    if class and rawget(class, "__len") or length > LONGEST_LIST then
      error("a restricted script's list must be short, and have no __len", 2)
    end
    return callable(watched_if_slow(list, length), ...)
  end
end

---@param list any
---@param order any
local function sort(list, order)
  if order == nil then
    order = core.less
  end
  table_sort(list, order)
end

---@param source any
---@param first any
---@param last any
---@param start any
---@param target any
---@return any target
local function move(source, first, last, start, target)
  local length = (tonumber(last) or 0) + 0.0 - (tonumber(first) or 0)
  if length > LONGEST_LIST then
    error("too many elements to move for a restricted script", 2)
  end
  local from = watched_if_slow(source, length)
  if target == nil or rawequal(target, source) then
    table_move(from, first, last, start)
    return source
  end
  table_move(from, first, last, start, watched_if_slow(target, length))
  return target
end

local function install_tables()
  for _, name in ipairs { "concat", "insert", "remove" } do
    table[name] = bounded_by_length(table[name])
  end
  table.sort, table.move = bounded_by_length(sort), move
  table.unpack = function(list, ...)
    return table_unpack(watched_if_slow(list, 0), ...)
  end
end

---Changes the state's libraries themselves, since every string leads to `string`, and Perch's modules are
---given the script's tables.
---@param seconds number the script's time limit, which a pattern should not outlast
function bounded.install(seconds)
  local most_steps = math.max(FEWEST_STEPS, math.min(seconds * STEPS_A_SECOND, MOST_STEPS))
  for _, name in ipairs { "find", "match", "gmatch", "gsub" } do
    string[name] = bounded_matcher(name, most_steps)
  end
  string.dump = nil
  string.rep = function(text, count, separator)
    if text == "" and (separator or "") == "" then
      return ""
    end
    return rep(text, count, separator)
  end
  string.format = core.variadic(string.format, FORMAT_BYTES_PER_ARGUMENT)
  string.char, string.pack = core.variadic(string.char, 0), core.variadic(string.pack, 0)
  math.max, math.min = core.variadic(math.max, 0), core.variadic(math.min, 0)
  utf8.char = core.variadic(utf8.char, 0)
  install_tables()
end

return bounded
