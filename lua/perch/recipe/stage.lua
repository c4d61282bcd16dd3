---A part of a run that has a checkpoint file of its own: a step, or a training or search loop.
local checkpoint = require "perch.internal.checkpoint"
local digest = require "perch.core.digest"
local events = require "perch.recipe.events"
local record = require "perch.recipe.record"
local system = require "perch.system"
local text = require "perch.internal.text"

local stage = {}

-- Checkpoints come a second apart, or further if they would take over a thirtieth of the time.
local LEAST_SECONDS, WORK_PER_CHECKPOINT = 1, 30

---@class perch.Stage
---@field rows? table[]
---@field finished? boolean
---@field result any
local Stage = {}
Stage.__index = Stage

---The state of math.random cannot be saved, so it is set anew wherever a run can resume.
---@param self perch.Stage
local function reseed(self)
  math.randomseed(self.run.seed, self.stream + (self.finished and -1 or #self.rows))
end

---@param run perch.Run
---@param name string
---@return string
local function unused_name(run, name)
  local chosen, number = name, 1
  while run.stages[text.slug(chosen)] do
    number = number + 1
    chosen = name:sub(1, 60) .. " " .. number
  end
  return chosen
end

---Starts a stage, or takes it up from its checkpoint.
---@param run perch.Run
---@param name string
---@param is_step? boolean a step has no rows
---@return perch.Stage
function stage.open(run, name, is_step)
  local class = getmetatable(run)
  if type(class) ~= "table" or class.__name ~= "perch.Run" then
    error("'run' must be the run that a recipe is given", 0)
  end
  name = unused_name(run, name)
  local path = ("%s/checkpoints/%s.checkpoint"):format(run.folder, text.slug(name))
  local self = setmetatable(checkpoint.load(path) or { rows = not is_step and {} or nil }, Stage)
  self.run, self.path, self.stream = run, path, tonumber(digest.sha256(name):sub(1, 15), 16)
  self.due_at = system.clock() + (run.checkpoint_seconds or LEAST_SECONDS)
  events.emit(run, "stage", { name = name, rows = self.rows })
  self.first_event = #run.events + 1
  for _, event in ipairs(self.events or {}) do
    events.emit(run, event[1], event[2])
  end
  if self.finished then
    reseed(self)
  end
  return self
end

---@param self perch.Stage
---@param fields table
local function save(self, fields)
  local run = self.run
  fields.rows = self.rows
  fields.events = table.move(run.events, self.first_event, #run.events, 1, {})
  assert(system.make_folder(run.folder .. "/checkpoints"))
  checkpoint.save(self.path, fields)
end

---Hands over the saved state, if there is one.
---@return any
function Stage:take_state()
  local state = self.state
  self.state = nil
  if state ~= nil then
    reseed(self)
  end
  return state
end

---Follows each new row.
---@param get_state? fun(): any
function Stage:advance(get_state)
  reseed(self)
  local started = system.clock()
  if started < self.due_at then
    return
  end
  if get_state then
    save(self, { state = get_state() })
  end
  record.write_logs(self.run.record, self.run.folder)
  local now = system.clock()
  local interval = math.max(LEAST_SECONDS, WORK_PER_CHECKPOINT * (now - started))
  self.due_at = now + (self.run.checkpoint_seconds or interval)
end

---@param result any
function Stage:finish(result)
  save(self, { finished = true, result = result })
  self.finished, self.result = true, result
  reseed(self)
end

return stage
