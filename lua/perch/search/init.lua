---The driver of every search. It owns the seed, the journal, checkpoints, progress and stopping; a method
---only asks for candidates and is told how they did.
local ambient = require "perch.internal.ambient"
local hall = require "perch.search.hall"
local journals = require "perch.internal.journal"
local new_judge = require "perch.search.judge"
local population = require "perch.search.population"
local progress = require "perch.progress"
local random = require "perch.random"

local driver = {}

---The options that the genetic algorithms and quality-diversity share.
driver.RULES = {
  penalties = { "table" },
  cache = { "integer", default = 1 << 18, min = 0 },
  seed = { "integer" },
  run = { "table" },
}

-- Effort is counted in candidates, not seconds, so a seed gives the same result however busy the machine.
local EFFORT_OF_SIMULATION = 25

local Search = {}
local metatable = { __name = "perch.Search", __index = Search }

---Keeps the best candidate so far, and the best different levels.
---@param self perch.Search
---@param candidates perch.Individual[]
local function note(self, candidates)
  local state = self.state
  for _, candidate in ipairs(candidates) do
    if candidate.penalty and (not state.best or population.beats(candidate, state.best)) then
      state.best = candidate
    end
    if candidate.penalty == 0 and self.settings.hall then
      hall.offer(state.hall, candidate, self.settings.hall)
    end
  end
end

---@param candidates perch.Individual[]
---@param wanted? integer
---@param quick? boolean
---@return perch.Individual[] sound
function Search:examine(candidates, wanted, quick)
  local sound, done = {}, 0
  wanted = wanted or #candidates
  while #sound < wanted and done < #candidates do
    local batch = table.move(candidates, done + 1, done + wanted - #sound, 1, {})
    self.judge:examine(batch, quick)
    note(self, batch)
    for _, candidate in ipairs(batch) do
      if (candidate.penalty or 0) == 0 then
        table.insert(sound, candidate)
      end
    end
    done = done + #batch
  end
  return sound
end

---@param requests { level?: any, count?: integer, donor?: any }[]
---@return (perch.Individual|false)[] children
function Search:edit(requests)
  local settings, orders = self.settings, {}
  if not settings.breeder then
    require("perch.search.build").load_edits(settings)
  end
  for index, request in ipairs(requests) do
    orders[index] = {
      level = request.level,
      count = request.count or settings.breeder.mutations,
      donor = request.donor,
      weights = settings.breeder.mutation.weights,
      seed = self.state.random:seed(),
    }
  end
  return self.judge.maker:edit(orders)
end

---@return table row
---@return string? reason why the method cannot go on
function Search:step()
  local state, method, counter = self.state, self.method, self.settings.counter or "generation"
  local simulations = ambient.simulations
  state[counter] = state[counter] + 1
  local candidates = method:ask(state, self)
  self.judge:score(candidates, state[counter])
  if not method.lazy then
    note(self, candidates)
  end
  local row, reason = method:tell(state, candidates, self)
  row = row or { best = state.hall[1] and state.hall[1].fitness }
  row[counter] = state[counter]
  state.effort = state.effort + #candidates + EFFORT_OF_SIMULATION * (ambient.simulations - simulations)
  return row, reason
end

---@param self perch.Search
---@param row table
---@param done integer
---@return string?
local function reason_to_stop(self, row, done)
  local state, settings = self.state, self.settings
  if settings.on_row and settings.on_row(row, state) == false then
    return "callback"
  elseif state.best and state.best.penalty == 0 and population.reaches(state.best, settings.target) then
    return "target"
  elseif state.unchanged >= (settings.patience or math.huge) then
    return "no_change"
  elseif done >= settings.generations and state.effort >= (settings.effort or 0) then
    return "generations"
  end
end

---@param method perch.Method
---@param settings table for the judge and the method, with `seed`
---@param saved? table the state at a checkpoint
---@return perch.Search
function driver.new(method, settings, saved)
  local state = saved or { [settings.counter or "generation"] = 0, random = random.new(settings.seed) }
  for name, first in pairs { evaluations = 0, effort = 0, unchanged = 0, hall = {}, simulates = {} } do
    state[name] = state[name] or first
  end
  local self = { method = method, settings = settings, state = state }
  self.game, self.model = settings.game, settings.model
  self.judge = new_judge(settings, state, method.lazy)
  setmetatable(self, metatable)
  if not saved then
    method:start(state, self)
  end
  return self
end

---@param self perch.Search
---@param journal perch.Journal
local function loop(self, journal)
  local state, settings = self.state, self.settings
  local task <close> =
    progress.new { label = settings.name, total = settings.generations, quiet = settings.progress == false }
  while not state.stopped do
    local row, reason = self:step()
    local done = state[settings.counter or "generation"]
    state.stopped = reason_to_stop(self, row, done) or reason
    journal:record(row, function()
      return state
    end)
    if settings.effort then
      done = math.min(done, settings.generations * state.effort // settings.effort)
    end
    task:update(done, row.best and ("best %.4g"):format(row.best))
  end
  task:finish()
end

---Runs a search to its end, or takes it up from its checkpoint.
---@param settings table with `name`, `generations` and any of `run`, `target`, `patience`, `effort`, `on_row`
---@param method perch.Method|fun(saved: table?): perch.Method a function may complete the settings first
---@param conclude fun(state: table, search: perch.Search): table gives the result
---@return table result with its `history`
function driver.run(settings, method, conclude)
  settings.seed = settings.seed or settings.run and settings.run.seed or 0
  local journal = journals.open(settings.run, settings.name)
  local result = journal:finished()
  if not result then
    local saved = journal:restore()
    local search = driver.new(type(method) == "function" and method(saved) or method, settings, saved)
    loop(search, journal)
    result = journal:finish(conclude(search.state, search))
  end
  result.history = journal.rows
  return result
end

return driver
