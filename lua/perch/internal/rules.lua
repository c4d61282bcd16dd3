---Rule sets by name, path or table. The bindings call `resolve` for every `rules` option.
local ambient = require "perch.internal.ambient"
local script = require "perch.internal.script"
local system = require "perch.system"

local rules = { DEFAULT = "science-birds" }

local FOLDER = system.home .. "/scripts/rules/"

local shipped = {} -- tables, by name
local from_files = {} -- { text, table } by path; a file that has been edited is run again
local running = {}

---@return string[] names of the shipped rule sets, in order
function rules.names()
  local names = {}
  for _, file in ipairs(system.list(FOLDER) or {}) do
    names[#names + 1] = file:match "^(.*)%.lua$"
  end
  table.sort(names)
  return names
end

---@param path string
---@param text string
---@return perch.Rules whole
local function run(path, text)
  if running[path] then
    error(path .. ": a rule set cannot be built on itself", 0)
  end
  local environment = script.environment(_G)
  environment.perch = require "perch"
  local chunk, fault = script.compile(text, path, environment)
  if not chunk then
    error(fault, 0)
  end
  local outer = ambient.rules
  running[path], ambient.rules = true, nil
  local ran, changes = xpcall(chunk, script.explain)
  running[path], ambient.rules = nil, outer
  if not ran then
    error(changes, 0)
  elseif type(changes) ~= "table" then
    error(("%s: a rule set's script must return a table, not %s"):format(path, type(changes)), 0)
  end
  local valid, whole = pcall(require("perch.core.physics").rules, { rules = changes })
  if not valid then
    error(("%s: %s"):format(path, whole), 0)
  end
  return whole
end

---@param name string
---@return perch.Rules
local function load_shipped(name)
  local path = FOLDER .. name .. ".lua"
  if system.kind(path) ~= "file" then
    local message = "unknown rule set '%s'; the rule sets are %s, or the path of a script"
    error(message:format(name, table.concat(rules.names(), ", ")), 0)
  end
  shipped[name] = run(path, assert(script.read(path)))
  return shipped[name]
end

---@param given string
---@return perch.Rules
local function load_file(given)
  local path = require("perch.files").find(given)
  local text, message = script.read(path)
  if not text then
    error(message, 0)
  end
  if not from_files[path] or from_files[path].text ~= text then
    from_files[path] = { text = text, table = run(path, text) }
  end
  return from_files[path].table
end

---@param source? string|perch.Rules by default, those of the search in hand
---@return perch.Rules? rules shared, so not to be changed; nil for the engine's own
function rules.resolve(source)
  if source == nil then
    source = ambient.rules
  end
  if source == nil or type(source) == "table" then
    return source
  elseif type(source) ~= "string" then
    error("'rules' must be a name, a path or a table, not " .. type(source), 0)
  elseif source:find "[./]" then
    return load_file(source)
  end
  return shipped[source] or load_shipped(source)
end

---@param whole perch.Rules
---@param base perch.Rules
---@return perch.Rules changes
local function difference(whole, base)
  local changes = {}
  for key, value in pairs(whole) do
    if type(value) == "table" and base[key] then
      local inner = difference(value, base[key])
      if next(inner) then
        changes[key] = inner
      end
    elseif value ~= base[key] then
      changes[key] = value
    end
  end
  return changes
end

---A rule set as a file should store it, so that it means the same in any folder and on any day.
---@param source? string|perch.Rules
---@return string|perch.Rules stored a shipped name, or else what differs from the default
function rules.portable(source)
  source = source or ambient.rules or rules.DEFAULT
  if type(source) == "string" and not source:find "[./]" then
    rules.resolve(source)
    return source
  end
  local core = require "perch.core.physics"
  local changes = difference(core.rules { rules = source }, core.rules { rules = {} })
  return next(changes) and changes or rules.DEFAULT
end

return rules
