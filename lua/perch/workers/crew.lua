---One Lua state for each thread of this process's pool, all with the same script.
local serial = require "perch.internal.serial"
local states = require "perch.core.states"
local system = require "perch.system"

local crew = {}

---@class perch.CrewReport
---@field replies table<integer, string> by request; some are missing after a failure
---@field changed? boolean the function changed its state, so the replies may depend on who served them
---@field missing table<string, true> globals that it looked for in vain

---@class perch.Crew
local Crew = {}
Crew.__index = Crew

---@param spec string a packed perch.TaskSpec
---@return perch.Crew
function crew.new(spec)
  return setmetatable({ spec = spec, states = {} }, Crew)
end

---@param requests string[]
---@return string[] replies
---@return boolean stopped they end with a failure, or before one
function Crew:map(requests)
  for worker = #self.states + 1, system.jobs() do
    local state = states.new("perch.workers.worker", package.path, package.cpath)
    assert(states.call(state, self.spec))
    self.states[worker] = state
  end
  return states.map(self.states, requests)
end

---@param replies table<integer, string>
---@return perch.CrewReport
function Crew:report(replies)
  local report = { replies = replies, missing = {} }
  for _, state in ipairs(self.states) do
    local touched = serial.unpack(assert(states.call(state, "")))
    report.changed = report.changed or touched.changed
    for name in pairs(touched.missing) do
      report.missing[name] = true
    end
  end
  return report
end

function Crew:close()
  while #self.states > 0 do
    table.remove(self.states):close()
  end
end

return crew
