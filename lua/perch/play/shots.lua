---The file of shots that lies beside a level.
local json = require "perch.json"
local physics = require "perch.physics"
local session = require "perch.play.session"
local system = require "perch.system"

local shots = {}

local VERSION = 1
local ORDER = { "version", "solver", "shots", "angle", "pull", "tap" }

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
---@return string? file
---@return string? message
function shots.save(list, path)
  local file = file_of(path)
  local contents = { version = VERSION, solver = physics.solver, shots = assert(shots.check(list)) }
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

---@param path string
---@return perch.Shot[]? list
---@return string? solver_or_message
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
  if not list then
    return nil, file .. ": " .. mistake
  end
  return list, type(contents.solver) == "string" and contents.solver or nil
end

return shots
