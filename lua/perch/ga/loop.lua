---The generations of a genetic algorithm, for one objective or several.
local breeders = require "perch.ga.breeder"
local journals = require "perch.internal.journal"
local judges = require "perch.ga.judge"
local population = require "perch.ga.population"
local progress = require "perch.progress"
local random = require "perch.random"
local selection = require "perch.selection"

---@class perch.ga.Loop
---@field settings table
---@field breeder perch.ga.Breeder
---@field judge perch.ga.Judge
---@field state table all that a checkpoint holds
local Loop = {}
Loop.__index = Loop

---@return perch.Individual
function Loop:choose_parent()
  local ranked, settings = self.state.population, self.settings
  if not settings.select then
    return ranked[selection.tournament(#ranked, settings.tournament, self.state.random)]
  end
  local parent = settings.select(ranked, self.state.random)
  if type(parent) ~= "table" or parent.genome == nil then
    error("'select' must return one of the individuals", 0)
  end
  return parent
end

---@return perch.Individual[] children
---@return perch.ga.Birth[] births
function Loop:make_children()
  local state, settings, children, births = self.state, self.settings, {}, {}
  if state.generation == 0 then
    return self.breeder:found(settings.population, settings.start, state.random), births
  end
  for _ = 1, math.max(1, math.floor(settings.population * settings.parents / 2 + 0.5)) do
    self.breeder:breed(self:choose_parent(), self:choose_parent(), state.random, children, births)
  end
  return children, births
end

---@param children perch.Individual[]
function Loop:note_extremes(children)
  local state = self.state
  for _, child in ipairs(children) do
    if not state.best or population.beats(child, state.best) then
      state.best = child
    end
    if child.fitness and math.abs(child.fitness) < math.huge then
      state.worst = math.max(state.worst or child.fitness, child.fitness)
    end
  end
end

---@param children perch.Individual[]
---@param births perch.ga.Birth[]
---@return boolean[] whether each is better than all its parents
local function find_improvements(children, births)
  local improved = {}
  for index, birth in ipairs(births) do
    improved[index] = true
    for _, parent in ipairs(birth.parents) do
      improved[index] = improved[index] and population.beats(children[index], parent)
    end
  end
  return improved
end

---@return table row
function Loop:step()
  local state, settings = self.state, self.settings
  state.generation = state.generation + 1
  local children, births = self:make_children()
  local measured = self.judge:evaluate(children, state.cache, state.generation, not settings.duplicates)
  state.evaluations = state.evaluations + measured
  self:note_extremes(children)
  local changed
  state.population, changed = population.replace(state.population, children, settings, state.random)
  state.unchanged = changed and 0 or state.unchanged + 1

  local row = population.describe(state.population, state.worst or 0)
  row.generation, row.simulated = state.generation, measured / #children
  self.breeder:credit(state.operators, births, find_improvements(children, births), row)
  return row
end

---@param row table
---@return perch.GaStop?
function Loop:reason_to_stop(row)
  local state, settings = self.state, self.settings
  if settings.on_generation and settings.on_generation(row, state.population) == false then
    return "callback"
  elseif settings.target and state.best.penalty == 0 and state.best.fitness <= settings.target then
    return "target"
  elseif settings.patience and state.unchanged >= settings.patience then
    return "no_change"
  end
  return state.generation >= settings.generations and "generations" or nil
end

---@param journal perch.Journal
---@return perch.GaResult
function Loop:run(journal)
  local settings = self.settings
  local state = journal:restore()
    or {
      generation = -1,
      evaluations = 0,
      unchanged = 0,
      population = {},
      random = random.new(settings.seed or settings.run and settings.run.seed or 0),
      cache = self.judge:new_cache(),
      operators = self.breeder:new_tally(),
    }
  self.state = state
  local task <close> = progress.new { label = settings.name, total = settings.generations }
  while not state.stopped do
    local row = self:step()
    state.stopped = self:reason_to_stop(row)
    journal:record(row, function()
      return state
    end)
    task:update(state.generation, row.best and ("best %.4g"):format(row.best))
  end
  task:finish()
  return {
    best = state.best,
    population = state.population,
    generations = state.generation,
    evaluations = state.evaluations,
    operators = state.operators,
    stopped = state.stopped,
  }
end

---@param settings table resolved options, with `objectives` and a `ranking` function
---@return perch.GaResult
return function(settings)
  local breeder = breeders.new(settings.operators)
  local journal = journals.open(settings.run, settings.name)
  local result = journal:finished()
  if not result then
    local judge = judges.new {
      measures = settings.objectives,
      several = settings.several,
      penalties = settings.penalties,
      lenient = settings.measure_penalised,
      express_all = breeder.express_all,
      key = breeder.key,
      cache = settings.cache,
    }
    local loop = setmetatable({ settings = settings, breeder = breeder, judge = judge }, Loop)
    result = journal:finish(loop:run(journal))
  end
  result.history = journal.rows
  return result
end
