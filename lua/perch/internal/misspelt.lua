---Guesses the name that was meant by a nil global, field or method, or by a missing file.
local options = require "perch.internal.options"
local spelling = require "perch.core.spelling"
local system = require "perch.system"

local misspelt = {}

local MOST_EDITS = 2

---@param names table<string, true>
---@param holder any
local function add_keys(names, holder)
  for name in next, type(holder) == "table" and holder or {} do
    names[name] = true
  end
end

---The message does not say what lacked the name, so the candidates come from all that the function holds.
---@param kind string
---@param depth integer of the function on the stack, as the caller sees it
---@return table<string, true>
local function candidates(kind, depth)
  local names, modules = {}, getmetatable(require "perch").modules
  if kind == "global" then
    add_keys(names, _G)
    add_keys(names, package.loaded["perch.repl"] and modules)
    names.perch = true
  elseif kind == "field" then
    for _, name in ipairs { "math", "string", "table" } do
      add_keys(names, _G[name])
    end
    for name in pairs(modules) do
      add_keys(names, package.loaded["perch." .. name])
    end
  end
  for index = 1, math.huge do
    local name, value = debug.getlocal(depth + 1, index)
    if not name then
      break
    elseif kind == "global" then
      names[name] = true
    elseif kind == "method" then
      add_keys(names, rawget(debug.getmetatable(value) or {}, "__index"))
    end
  end
  return names
end

---@param word string
---@param names table<string, true>
---@param prefix string goes before the guess
---@return string question empty unless a name is close
local function guess(word, names, prefix)
  local nearest = options.nearest(word, names)
  local allowed = math.min(MOST_EDITS, #word // 3)
  local is_close = nearest and nearest ~= word and spelling.distance(word, nearest) <= allowed
  return is_close and ("; did you mean '%s%s'?"):format(prefix, nearest) or ""
end

---Looks in the folder of the path, and in the shipped folder of that name.
---@param path string of a Lua file that is missing
---@return string question empty unless a file is close
function misspelt.file(path)
  local folder, name = path:match "^(.-)([^/]*)$"
  local names = {}
  for _, place in ipairs { folder .. ".", system.home .. "/" .. folder } do
    for _, each in ipairs(system.list(place) or {}) do
      names[each] = each:find "%.lua$" and true
    end
  end
  return names[name .. ".lua"] and ("; did you mean '%s.lua'?"):format(path) or guess(name, names, folder)
end

---@param message string
---@param depth integer of the function that raised it, as the caller sees the stack
---@return string message with a guess, if there is a close one
function misspelt.hint(message, depth)
  local kind, word = message:match "attempt to [%a ]+ a nil value %((%a+) '([%w_]+)'%)$"
  if kind ~= "global" and kind ~= "field" and kind ~= "method" then
    return message
  end
  return message .. guess(word, candidates(kind, depth + 1), "")
end

return misspelt
