---Guesses the name that was meant when Lua complains of a nil global, field or method.
local options = require "perch.internal.options"
local spelling = require "perch.core.spelling"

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

---@param message string
---@param depth integer of the function that raised it, as the caller sees the stack
---@return string message with a guess, if there is a close one
function misspelt.hint(message, depth)
  local kind, word = message:match "attempt to [%a ]+ a nil value %((%a+) '([%w_]+)'%)$"
  if kind ~= "global" and kind ~= "field" and kind ~= "method" then
    return message
  end
  local nearest = options.nearest(word, candidates(kind, depth + 1))
  local allowed = math.min(MOST_EDITS, #word // 3)
  local is_close = nearest and nearest ~= word and spelling.distance(word, nearest) <= allowed
  return is_close and ("%s; did you mean '%s'?"):format(message, nearest) or message
end

return misspelt
