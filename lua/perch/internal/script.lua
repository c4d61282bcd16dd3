---Loading the Lua files that users write, and putting their mistakes into words.
local guard = require "perch.core.guard"
local misspelt = require "perch.internal.misspelt"
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local script = {}

local OWN_SOURCE = debug.getinfo(1, "S").source:match "^(.*/)internal/script%.lua$"
local DEEPEST_SEARCHED, LONGEST_MESSAGE = 200, 4000

---Whether a function's source is one of Perch's modules.
---@param source string as debug.getinfo gives it
---@return boolean
function script.is_own(source)
  return source:sub(1, #OWN_SOURCE) == OWN_SOURCE
end

---Globals of a script's own, with a `pairs` whose order is the same in every process.
---@param fallback table|function gives the globals that it lacks
---@return table
function script.environment(fallback)
  local environment = { pairs = ordered.pairs }
  environment._G = environment
  return setmetatable(environment, { __index = fallback })
end

---@param path string
---@return string? source
---@return string? message
function script.read(path)
  local file <close> = system.kind(path) == "file" and io.open(path, "rb") or nil
  if file and file:seek "set" and file:read(4) == "\27Lua" then
    return nil, path .. ": this is compiled Lua; Perch runs only source text"
  end
  local source, message = system.read_text(path)
  return source, message and message .. misspelt.file(path)
end

---Lua shortens a long path to "..." and its end. This puts the whole of it back.
---@param message string
---@param path string
---@return string
local function with_whole_path(message, path)
  local ending, rest = message:match "^%.%.%.(.-)(:%d+: .*)$"
  return ending and path:sub(-#ending) == ending and path .. rest or message
end

---@param source string text, never bytecode; a first line that starts with # is skipped
---@param path string
---@param environment? table
---@return function? chunk
---@return string? message
function script.compile(source, path, environment)
  local chunk, message = load(source:gsub("^#[^\n]*", ""), "@" .. path, "t", environment or _G)
  return chunk, message and with_whole_path(message, path)
end

---Lets `require` find the modules that lie beside a script.
---@param path string
function script.search_beside(path)
  local pattern = (path:match "^(.*)/" or ".") .. "/?.lua"
  if not (";" .. package.path .. ";"):find(";" .. pattern .. ";", 1, true) then
    package.path = package.path .. ";" .. pattern
  end
end

---Runs a script or a recipe's file. The globals that it sets are the real ones.
---@param path string
---@param ... string its arguments
---@return string source
---@return any returned
function script.run(path, ...)
  local source = assert(script.read(path))
  local environment = { pairs = ordered.pairs, perch = require "perch" }
  setmetatable(environment, { __index = _G, __newindex = _G })
  script.search_beside(path)
  return source, (assert(script.compile(source, path, environment))(...))
end

---Tells a recipe where it came from.
---@param returned table
---@param path string
---@param source string
---@return perch.Recipe
function script.as_recipe(returned, path, source)
  returned.name = returned.name or path:match "[^/]*$":gsub("%.lua$", "")
  returned.source = returned.source or source
  return returned
end

---Drops a position inside Perch, which means nothing to a user, unless Lua itself found the fault there.
---@param message string
---@return string
function script.without_own_position(message)
  local rest = message:match "^[^\n]-5%.4/perch/[%w_/]+%.lua:%d+: (.*)$"
  return rest and not rest:find "^attempt to " and script.without_own_position(rest) or message
end

---A message handler: the error on one line that starts with the user's own file and line, where there is one.
---With PERCH_TRACEBACK set, it gives Lua's traceback instead.
---@param fault any
---@return string
function script.explain(fault)
  local metatable = getmetatable(fault)
  local printable = type(fault) ~= "table" or type(metatable) == "table" and metatable.__tostring
  local message = printable and tostring(fault):sub(1, LONGEST_MESSAGE) or "a table was raised as an error"
  if os.getenv "PERCH_TRACEBACK" then
    return debug.traceback(message, 2)
  end
  message = misspelt.hint(message, 2)
  message = script.without_own_position(message):gsub("^(.-module '[^']*' not found):\n.*", "%1")
  for depth = 2, DEEPEST_SEARCHED do
    local frame = debug.getinfo(depth, "Slf")
    if not frame or frame.func == xpcall or frame.func == guard.call then
      break
    elseif frame.source:sub(1, 1) == "@" and not script.is_own(frame.source) then
      local path = frame.source:sub(2)
      message = with_whole_path(message, path)
      local is_placed = message:find "^[^\n]-%.lua:%d+: " and not message:find "^[^\n]-5%.4/perch/"
        or message:sub(1, #path + 1) == path .. ":"
      return is_placed and message or ("%s:%d: %s"):format(path, frame.currentline, message)
    end
  end
  return message
end

return script
