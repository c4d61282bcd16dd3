---Quality-diversity: the best solution for every combination of some measures, in one run.
local journals = require "perch.internal.journal"
local judges = require "perch.ga.judge"
local new_archive = require "perch.qd.archive"
local options = require "perch.internal.options"
local progress = require "perch.progress"
local random = require "perch.random"
local rules = require "perch.ga.rules"
local sources = require "perch.qd.sources"

---@class perch.qd
local qd = {}

---@class perch.ArchiveOptions
---@field axes perch.Axis[] at most 8, with at most 1,048,576 cells in all
---@field ceiling? number a fitness at or above it is not kept; none
---@field learning_rate? number how far a cell's threshold moves towards a fitness that beats it; 1

---@class perch.QdOptions: perch.SearchOptions
---@field axes perch.Axis[]
---@field fitness perch.Measure
---@field ceiling? number a fitness at or above it is not kept. CMA-MAE needs one
---@field iterations? integer 100
---@field on_iteration? fun(row: table, archive: perch.Archive): boolean? false stops the search

---@class perch.MapElitesOptions: perch.QdOptions
---@field operators perch.Operators|string or the path of a script that returns them
---@field batch? integer candidates an iteration; 100
---@field start? any[] genomes to offer first

---@class perch.CmaMaeOptions: perch.QdOptions
---@field model? perch.Model|string search its latent space, within [-3, 3]; the phenotypes are its levels
---@field mean? number[] where the emitters start; needed without a model
---@field express? fun(point: number[]): any makes the phenotype, without a model
---@field sigma? number 0.5
---@field lower? number|number[]
---@field upper? number|number[]
---@field emitters? integer 5
---@field batch? integer candidates of each emitter, an iteration; 36
---@field learning_rate? number near 0 it optimises, and at 1 it explores; 0.01

---@class perch.QdResult
---@field archive perch.Archive
---@field evaluations integer how many phenotypes the fitness was taken of
---@field operators? table<string, perch.OperatorRecord> from MAP-Elites; a child improves if it is kept
---@field history table<string, number>[] a row an iteration

local LATENT_BOUND = 3

local ARCHIVE = {
  axes = { "table", required = true },
  ceiling = { "number" },
  learning_rate = { "number", min = 0, max = 1 },
}

local SEARCH = {
  axes = ARCHIVE.axes,
  ceiling = ARCHIVE.ceiling,
  fitness = { "function|string|table", required = true },
  iterations = { "integer", default = 100, min = 1 },
  on_iteration = { "function" },
}

local MAP_ELITES = rules.of_search(SEARCH, {
  name = { "string", default = "map-elites" },
  operators = { "table|string", required = true },
  batch = { "integer", default = 100, min = 1, max = 100000 },
  start = { "table" },
})

local CMA_MAE = rules.of_search(SEARCH, {
  name = { "string", default = "cma-mae" },
  model = { "table|string" },
  mean = { "table" },
  express = { "function" },
  sigma = { "number", default = 0.5 },
  lower = { "number|table" },
  upper = { "number|table" },
  emitters = { "integer", default = 5, min = 1, max = 100 },
  batch = { "integer", default = 36, min = 2, max = 1000 },
  learning_rate = { "number", default = 0.01, min = 0, max = 1 },
})

---@param archive perch.Archive
---@param individual perch.Individual
---@return boolean kept
---@return number improvement
local function offer(archive, individual)
  if not individual.values then
    return false, 0 / 0
  end
  local measures = table.move(individual.values, 2, #individual.values, 1, {})
  for index, measure in ipairs(measures) do
    if measure ~= measure or math.abs(measure) == math.huge then
      error(("the axis '%s' measured %s; it must be finite"):format(archive.axes[index].name, measure), 0)
    end
  end
  return archive:add {
    genome = individual.genome,
    phenotype = individual.phenotype,
    fitness = individual.fitness,
    measures = measures,
  }
end

---@param state table
---@param source perch.qd.Source
---@param judge perch.ga.Judge
---@return table row
local function iterate(state, source, judge)
  state.iteration = state.iteration + 1
  local individuals, outcomes = source.ask(state), { kept = {}, improvements = {} }
  local measured = judge:evaluate(individuals, state.cache, state.iteration)
  state.evaluations = state.evaluations + measured
  for index, individual in ipairs(individuals) do
    outcomes.kept[index], outcomes.improvements[index] = offer(state.archive, individual)
  end
  local row = state.archive:summary() --[[@as table]]
  row.iteration, row.simulated = state.iteration, measured / #individuals
  source.tell(state, individuals, outcomes, row)
  return row
end

---@param settings table
---@param source perch.qd.Source
---@return perch.ga.Judge
local function new_judge(settings, source)
  local measures = { settings.fitness }
  for index, axis in ipairs(settings.axes) do
    measures[index + 1] = axis.measure or error(("the axis '%s' needs a `measure`"):format(axis.name), 0)
  end
  return judges.new {
    measures = measures,
    penalties = settings.penalties,
    express_all = source.express_all,
    key = source.key,
    cache = settings.cache,
  }
end

---@param settings table
---@param source perch.qd.Source
---@param journal perch.Journal
---@return perch.QdResult
local function fill(settings, source, journal)
  local archive = new_archive(settings)
  local judge = new_judge(settings, source)
  local state = journal:restore()
  if not state then
    state = { iteration = 0, evaluations = 0, archive = archive, cache = judge:new_cache() }
    state.random = random.new(settings.seed or settings.run and settings.run.seed or 0)
    source.start(state)
  end
  local task <close> = progress.new { label = settings.name, total = settings.iterations }
  while state.iteration < settings.iterations and not state.stopped do
    local row = iterate(state, source, judge)
    state.stopped = settings.on_iteration and settings.on_iteration(row, state.archive) == false
    journal:record(row, function()
      return state
    end)
    task:update(state.iteration, ("%d cells filled"):format(row.filled))
  end
  task:finish()
  if state.archive:summary().filled == 0 then
    progress.warn(settings.name .. " kept nothing: each candidate had a penalty, or reached the ceiling")
  end
  return { archive = state.archive, evaluations = state.evaluations, operators = state.operators }
end

---@param settings table
---@param source perch.qd.Source
---@return perch.QdResult
local function search(settings, source)
  local journal = journals.open(settings.run, settings.name)
  local result = journal:finished() or journal:finish(fill(settings, source, journal))
  result.history = journal.rows
  return result
end

---An empty archive, for a loop of your own.
---@param settings perch.ArchiveOptions
---@return perch.Archive
function qd.archive(settings)
  return new_archive(options.resolve(settings, ARCHIVE))
end

---Fills an archive by breeding its elites with genetic operators.
---@param settings perch.MapElitesOptions
---@return perch.QdResult
function qd.map_elites(settings)
  local resolved = options.resolve(settings, MAP_ELITES)
  return search(resolved, sources.genetic(resolved))
end

---Fills an archive with CMA-ES emitters that seek whatever improves it most.
---@param settings perch.CmaMaeOptions
---@return perch.QdResult
function qd.cma_mae(settings)
  local resolved = options.resolve(settings, CMA_MAE)
  if not resolved.ceiling then
    error("the option 'ceiling' is required: the worst fitness that is worth keeping", 2)
  elseif resolved.model and resolved.express then
    error("give a 'model' or 'express', not both", 2)
  elseif resolved.model then
    if type(resolved.model) == "string" then
      resolved.model = require("perch.model").resolve(resolved.model)
    elseif not (resolved.model.decode and resolved.model.latent_size) then
      error("'model' must be a model, or the path of one", 2)
    end
    resolved.lower, resolved.upper = resolved.lower or -LATENT_BOUND, resolved.upper or LATENT_BOUND
    if not resolved.mean then
      resolved.mean = {}
      for index = 1, resolved.model.latent_size do
        resolved.mean[index] = 0
      end
    end
  elseif not resolved.mean then
    error("give a 'model', or a 'mean' to start from", 2)
  end
  return search(resolved, sources.emitters(resolved))
end

return qd
