---The file of shots that lies beside a level.
local json = require "perch.json"
local physics = require "perch.physics"
local rule_sets = require "perch.internal.rules"
local script = require "perch.internal.script"
local session = require "perch.play.session"
local system = require "perch.system"

local shots = {}

local VERSION = 1
local ORDER = { "version", "solver", "rules", "rules_script", "in_reserve", "shots", "angle", "pull", "tap" }

---What goes with a list of shots.
---@class perch.ShotNotes
---@field rules? perch.RuleSet
---@field reserve? perch.Shot[]

-- For each list that was found or loaded, so that saving or replaying it need not be told again.
local notes_of = setmetatable({}, { __mode = "k" })

---@param list perch.Shot[]
---@param notes perch.ShotNotes
function shots.remember(list, notes)
  notes_of[list] = notes
end

---@param list any
---@param given perch.ShotNotes which come before those that are remembered
---@return perch.ShotNotes
function shots.notes(list, given)
  local known = notes_of[list] or {}
  return { rules = given.rules or known.rules, reserve = given.reserve or known.reserve }
end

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
---@param given perch.ShotNotes
---@return string? file
---@return string? message
function shots.save(list, path, given)
  local file = file_of(path)
  local contents = { version = VERSION, solver = physics.solver, shots = assert(shots.check(list)) }
  local notes = shots.notes(list, given)
  local rules = notes.rules
  -- The reserve ends the same list, so that any program that makes the shots until it has won gains by it.
  for place, shot in ipairs(assert(shots.check(notes.reserve or {}))) do
    contents.shots[#contents.shots + 1], contents.in_reserve = shot, place
  end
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

---@param list perch.Shot[] loses its last shots
---@param count any
---@return perch.Shot[]? last
---@return string? fault
local function split_off(list, count)
  if type(count) ~= "number" or not math.tointeger(count) or count < 0 or count > #list then
    return nil, ("'in_reserve' must be a whole number from 0 to %d"):format(#list)
  end
  local last = {}
  for _ = 1, count do
    table.insert(last, 1, table.remove(list))
  end
  return last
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
  local reserve
  if list and contents.in_reserve then
    reserve, mistake = split_off(list, contents.in_reserve)
  elseif list and contents.reserve then -- as `solve --json` prints it
    reserve, mistake = shots.check(without_null_taps(contents.reserve))
    mistake = mistake and "reserve: " .. mistake
  end
  local rules = contents.rules
  if rules == nil then
    rules = rule_sets.DEFAULT
  end
  mistake = mistake or check_rules(rules)
  if mistake then
    return nil, file .. ": " .. mistake
  end
  shots.remember(list, { rules = rules, reserve = reserve })
  return list, type(contents.solver) == "string" and contents.solver or nil, rules
end

return shots
