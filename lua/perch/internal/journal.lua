---The log and checkpoints of one training or search loop:
---
---    local journal = require("perch.internal.journal").open(settings.run, settings.name or "search")
---    if journal:finished() then return journal:finished() end
---    local state = journal:restore() or start()
---    while state.generation < last do
---      step(state)
---      journal:record({ generation = state.generation, best = state.best }, function() return state end)
---    end
---    return journal:finish(result)
---
---States and results are whatever perch.internal.serial packs. Without a run, only `rows` is kept.
local journal = {}

---@class perch.Journal
---@field rows table<string, any>[] every row recorded, those before a resume included
---@field stage? perch.Stage
local Journal = {}
Journal.__index = Journal

---@param run? perch.Run
---@param name string of the log; a second loop of the same name in one run gets a number
---@return perch.Journal
function journal.open(run, name)
  local stage = run and require("perch.recipe.stage").open(run, name)
  return setmetatable({ stage = stage, rows = stage and stage.rows or {} }, Journal)
end

---The state at the last checkpoint, or nil to start afresh.
---@return any
function Journal:restore()
  return self.stage and self.stage:take_state()
end

---Logs a row, and saves the state when a checkpoint is due.
---@param row table<string, any> with `generation`, `epoch` or `iteration`
---@param get_state? fun(): any the state from which the loop goes on after this row
function Journal:record(row, get_state)
  self.rows[#self.rows + 1] = row
  if self.stage then
    self.stage:advance(get_state)
  end
end

---Stores the loop's result in place of its state.
---@generic T
---@param result T
---@return T result
function Journal:finish(result)
  if self.stage then
    self.stage:finish(result)
  end
  return result
end

---The result, if the loop ended before the run was interrupted.
---@return any
function Journal:finished()
  return self.stage and self.stage.result
end

return journal
