---The prompt that `perch` starts when it is given no command.
local complete = require "perch.repl.complete"
local guard = require "perch.core.guard"
local host = require "perch.host"
local input = require "perch.repl.input"
local perch = require "perch"
local pretty = require "perch.repl.pretty"
local script = require "perch.internal.script"

local BANNER = "Perch %s (%s)\nTry help(), or show(builder.build()). Tab completes; Ctrl-D leaves."

local builtins = { perch = perch }

---@param ... any
function builtins.help(...)
  for _, name in ipairs { "help", "show", "choose" } do
    if rawequal(builtins[name], (...)) then
      builtins.help(name)
      return
    end
  end
  print(require("perch.repl.help").text(...))
end

---@param ... any
function builtins.show(...)
  require("perch.repl.show").levels(...)
end

---The favourites so far are kept in `_`, so that Ctrl-C does not lose them.
---@param settings? perch.BreederOptions
---@return perch.Level[]
function builtins.choose(settings)
  return require "perch.repl.choose"(settings, function(favourites)
    builtins._ = favourites
  end)
end

---The real globals, then the prompt's own, then every module by its short name.
local environment = setmetatable({}, {
  __newindex = _G,
  __index = function(_, name)
    if _G[name] ~= nil then
      return _G[name]
    end
    return builtins[name] or getmetatable(perch).modules[name] and perch[name]
  end,
  __pairs = function()
    local all = {}
    for _, names in ipairs { getmetatable(perch).modules, builtins, _G } do
      for name, value in pairs(names) do
        all[name] = value
      end
    end
    return next, all
  end,
})

---A local would end with its line, so one that starts an entry is made a global. Pasted examples then work.
---@param source string
---@return string
local function without_local(source)
  local rest = source:gsub("^([%w_,%s]+)<%l+>(%s*=)", "%1%2"):match "^%s*local%s+(.*)$"
  if rest and (rest:find "^function%s" or rest:find "^[%w_,%s]+=") then
    return rest
  end
  return rest and rest:find "^[%w_,%s]+$" and rest ~= "function" and rest .. " = nil" or source
end

---Tries the text as an expression first, so that its value is printed.
---@param source string
---@return function? chunk
---@return string? message nil too if the text is only unfinished
local function compile(source)
  local chunk, as_expression = load("return " .. source, "=input", "t", environment)
  if chunk then
    return chunk
  end
  local statement, message = load(without_local(source), "=input", "t", environment)
  local is_unfinished = as_expression:find "<eof>$" or message and message:find "<eof>$"
  return statement, not is_unfinished and message or nil
end

---@param line string
---@return string? insertion
---@return string? listing
local function completer(line)
  return complete.line(line, environment, (host.terminal_size()))
end

---Reads lines until they make a whole entry.
---@return function|false|nil chunk false if there is nothing to run, and nil at the end of the input
---@return string? message
local function read_entry()
  local lines = {}
  while true do
    local line = input.read(#lines == 0 and "> " or ">> ", completer)
    if not line then
      return line, line == nil and #lines > 0 and "the input ended in the middle of an entry" or nil
    elseif #lines == 0 and (line == "exit" or line == "quit") and _G[line] == nil then
      return nil
    end
    lines[#lines + 1] = line
    local source = table.concat(lines, "\n")
    local chunk, message = compile(source == "help" and "help()" or source)
    if chunk or message then
      -- The editor recalls one line best, and only comments and long strings need their line breaks.
      input.remember((source:find "%-%-" or source:find "%[=*%[") and source or source:gsub("\n%s*", " "))
      return chunk or false, message
    end
  end
end

---@param chunk function
local function evaluate(chunk)
  local results = table.pack(chunk())
  if results.n > 0 then
    builtins._ = results[1]
    for index = 1, results.n do
      results[index] = pretty.format(results[index], (host.terminal_size()))
    end
    print(table.unpack(results, 1, results.n))
  end
end

---The guard's hook lets Ctrl-C reach loops in coroutines too.
---@param chunk function
---@return string? message
local function run_guarded(chunk)
  local succeeded, message = guard.call(nil, nil, script.explain, evaluate, chunk)
  return not succeeded and message or nil
end

---@param message? string
local function complain(message)
  perch.progress.clear()
  io.stdout:flush()
  if message then
    local follows_echo = message == "interrupted" and input.is_interactive
    io.stderr:write(follows_echo and "\n" or "", message, "\n")
  end
end

---@return integer status
local function main()
  if input.is_interactive then
    print(BANNER:format(perch.system.version, perch.physics.solver))
  end
  repeat
    local chunk, message = read_entry()
    if chunk then
      local outcome, result = host.protect(run_guarded, script.explain, chunk)
      message = outcome == "interrupted" and outcome or result
    end
    complain(message)
  until chunk == nil or message == "interrupted" and not input.is_interactive
  return 0
end

return main
