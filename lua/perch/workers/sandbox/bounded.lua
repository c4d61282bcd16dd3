---No hook can stop a loop inside Lua's C library. These versions refuse what could make one endless.
local guard = require "perch.core.guard"
local script = require "perch.internal.script"

local bounded = {}

local MOST_STEPS, LONGEST_LIST, LONGEST_NUMBER = 2e9, 1 << 24, 32
local gsub, rep = string.gsub, string.rep

---The most steps that matching can take: each repeat in the pattern may end anywhere in the subject.
---@param subject any
---@param pattern any
---@param plain boolean
---@return number
local function worst_case(subject, pattern, plain)
  local length = type(subject) == "string" and #subject or LONGEST_NUMBER
  local text = type(pattern) == "string" and pattern or ""
  local steps = #text + 1.0
  if plain then
    return steps * length
  end
  local marked, scans = gsub(text, "%%[b1-9]", "")
  local _, repeats = gsub(gsub(marked, "%%.", ""), "[-+*?]", "")
  for choice = 1, math.min(scans + repeats + 1, 1000) do
    steps = steps * (length + choice) / choice
  end
  return steps
end

---Perch's own patterns are known to be tame. A tail call hides who called.
---@return boolean
local function is_called_by_perch()
  return not debug.getinfo(2, "t").istailcall and script.is_own(debug.getinfo(3, "S").source)
end

---@param name string
---@return function
local function bounded_matcher(name)
  local match = string[name]
  return function(subject, pattern, ...)
    if not is_called_by_perch() then
      if guard.stopped() then
        error("stopped", 2)
      elseif worst_case(subject, pattern, name == "find" and select(2, ...)) > MOST_STEPS then
        error("this pattern could take too long on so long a string, for a restricted script", 2)
      end
    end
    return match(subject, pattern, ...)
  end
end

---Changes the state's string library itself, since every string leads to it.
function bounded.install_strings()
  -- luacheck: ignore 122
  for _, name in ipairs { "find", "match", "gmatch", "gsub" } do
    string[name] = bounded_matcher(name)
  end
  string.dump = nil
  string.rep = function(text, count, separator)
    return text == "" and (separator or "") == "" and "" or rep(text, count, separator)
  end
end

---@param callable function
---@return function
local function bounded_by_length(callable)
  return function(list, ...)
    local class = debug.getmetatable(list)
    if class and rawget(class, "__len") or type(list) == "table" and rawlen(list) > LONGEST_LIST then
      error("a restricted script's list must be short, and have no __len", 2)
    end
    return callable(list, ...)
  end
end

---@return table library a copy of `table`
function bounded.tables()
  local library = { pack = table.pack, unpack = table.unpack }
  for _, name in ipairs { "concat", "insert", "remove", "sort" } do
    library[name] = bounded_by_length(table[name])
  end
  library.move = function(source, first, last, ...)
    if tonumber(last) and tonumber(first) and tonumber(last) + 0.0 - tonumber(first) > LONGEST_LIST then
      error("too many elements to move for a restricted script", 2)
    end
    return table.move(source, first, last, ...)
  end
  return library
end

return bounded
