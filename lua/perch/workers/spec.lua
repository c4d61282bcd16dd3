---Describes the script that workers are to run.
local files = require "perch.files"
local script = require "perch.internal.script"

local spec = {}

local DEFAULT_SECONDS = 10

---@param given? number
---@return number seconds that one call of a fitness script may take
function spec.time_limit(given)
  local word = os.getenv "PERCH_TIME_LIMIT"
  local seconds = given or word and tonumber(word) or not word and DEFAULT_SECONDS
  if not seconds or seconds <= 0 then
    error(("the time limit must be a number of seconds above 0, not '%s'"):format(given or word), 0)
  end
  return seconds
end

---Reads the script once, so that every worker has the same text.
---@param path string
---@param fields table the rest of the spec
---@return perch.TaskSpec
function spec.read(path, fields)
  local message
  fields.path = files.find(path)
  fields.source, message = script.read(fields.path)
  return fields.source and fields or error(message, 0)
end

return spec
