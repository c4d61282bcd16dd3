---Quality-diversity: the best solution for every combination of some measures, in one run.
local diversity = require "perch.search.diversity"
local driver = require "perch.search"
local latent = require "perch.search.latent"
local new_archive = require "perch.search.archive"
local operators = require "perch.search.operators"
local options = require "perch.internal.options"
local progress = require "perch.progress"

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
---@field model? perch.ModelInterface|string search its latent space; the phenotypes are its levels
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

local MAP_ELITES = options.merge(driver.RULES, SEARCH, {
  name = { "string", default = "map-elites" },
  operators = { "table|string", required = true },
  batch = { "integer", default = 100, min = 1, max = 100000 },
  start = { "table" },
})

local CMA_MAE = options.merge(driver.RULES, SEARCH, {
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

---@param settings table resolved
---@param method perch.Method
---@return perch.QdResult
local function fill(settings, method)
  settings.archive, settings.measures = new_archive(settings), { settings.fitness }
  for _, axis in ipairs(settings.axes) do
    local measure = axis.measure or error(("the axis '%s' needs a `measure`"):format(axis.name), 0)
    table.insert(settings.measures, measure)
  end
  settings.counter, settings.generations = "iteration", settings.iterations
  settings.on_row = settings.on_iteration and function(row, state)
    return settings.on_iteration(row, state.archive)
  end
  return driver.run(settings, method, function(state)
    if state.archive:summary().filled == 0 then
      progress.warn(settings.name .. " kept nothing: each candidate had a penalty, or reached the ceiling")
    end
    return { archive = state.archive, evaluations = state.evaluations, operators = state.operators }
  end)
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
  resolved.breeder = operators.new(resolved.operators)
  resolved.key = resolved.breeder.key
  return fill(resolved, diversity.elites)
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
    resolved.model = require("perch.model").resolve(resolved.model)
    resolved.lower = resolved.lower or resolved.model.lower or -latent.BOUND
    resolved.upper = resolved.upper or resolved.model.upper or latent.BOUND
    if not resolved.mean then
      resolved.mean = {}
      for index = 1, resolved.model.latent_size do
        resolved.mean[index] = 0
      end
    end
  elseif not resolved.mean then
    error("give a 'model', or a 'mean' to start from", 2)
  end
  return fill(resolved, diversity.emitters)
end

return qd
