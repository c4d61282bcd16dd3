---The file of shots that lies beside a level.
local json = require "perch.json"
local physics = require "perch.physics"
local rule_sets = require "perch.internal.rules"
local script = require "perch.internal.script"
local session = require "perch.play.session"
local system = require "perch.system"

local shots = {}

local VERSION = 1
local ORDER = { "version", "solver", "rules", "rules_script", "shots", "angle", "pull", "tap" }

---The rules of each list that was found or loaded, so that saving or replaying it need not be told again.
shots.rules_of = setmetatable({}, { __mode = "k" })

---@param path string
---@return string
local function file_of(path)
  if type(path) ~= "string" then
    error("expected a path, not " .. type(path), 0)
  end
  return path:lower():find "%.json$" and path or path:gsub("%.[xX][mM][lL]$", "") .. ".shots.json"
end

---@param list any
---@return perch.Shot[]? checked
---@return string? fault
function shots.check(list)
  if type(list) ~= "table" or list == json.null or #list == 0 and next(list) ~= nil then
    return nil, "expected a list of shots"
  end
  local checked = {}
  for index = 1, #list do
    local shot, fault = session.check_shot(list[index])
    if not shot then
      return nil, ("shot %d: %s"):format(index, fault)
    end
    checked[index] = shot
  end
  return checked
end

---@param list perch.Shot[]
---@param path string
---@param rules? perch.RuleSet
---@return string? file
---@return string? message
function shots.save(list, path, rules)
  local file = file_of(path)
  local contents = { version = VERSION, solver = physics.solver, shots = assert(shots.check(list)) }
  rules = rules or shots.rules_of[list]
  contents.rules = rule_sets.portable(rules)
  if type(rules) == "string" and rules ~= contents.rules then
    contents.rules_script = rules:match "[^/]*$"
  end
  local written, message = system.write(file, json.encode(contents, { indent = true, order = ORDER }) .. "\n")
  return written and file, message
end

---Other tools write a missing tap as null.
---@param list any
---@return any list
local function without_null_taps(list)
  for _, shot in ipairs(type(list) == "table" and list or {}) do
    if type(shot) == "table" and shot.tap == json.null then
      shot.tap = nil
    end
  end
  return list
end

---A file of shots is data, so it cannot name a script to run.
---@param stored any
---@return string? fault
local function check_rules(stored)
  if type(stored) == "string" and stored:find "[./]" or stored == json.null then
    return "'rules' must be the name of a shipped rule set, or a table"
  end
  local valid, fault = pcall(physics.rules, stored)
  if not valid then
    return script.without_own_position(fault)
  end
end

---@param path string
---@return perch.Shot[]? list
---@return string? solver_or_message
---@return perch.RuleSet? rules
function shots.load(path)
  local file = file_of(path)
  local text, message = system.read_text(file)
  if not text then
    return nil, message
  end
  local contents, fault = json.decode(text, file)
  if type(contents) ~= "table" then
    return nil, fault or file .. ": expected a list of shots"
  elseif (contents.version or VERSION) ~= VERSION then
    local version = json.encode(contents.version)
    return nil, ("%s: its version is %s; this Perch reads %d"):format(file, version, VERSION)
  end
  local list, mistake = shots.check(without_null_taps(contents.shots or contents))
  if list and contents.reserve then -- in a line of `perch solve --json`
    local reserve, fault_in_reserve = shots.check(without_null_taps(contents.reserve))
    list = session.plan_of { shots = list, reserve = reserve }
    mistake = fault_in_reserve and "reserve: " .. fault_in_reserve
  end
  local rules = contents.rules
  if rules == nil then
    rules = rule_sets.DEFAULT
  end
  mistake = mistake or check_rules(rules)
  if mistake then
    return nil, file .. ": " .. mistake
  end
  shots.rules_of[list] = rules
  return list, type(contents.solver) == "string" and contents.solver or nil, rules
end

return shots
