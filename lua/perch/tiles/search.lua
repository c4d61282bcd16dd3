---CMA-ES in the latent space of a tile model.
local cmaes = require "perch.cmaes"
local fitness = require "perch.fitness"
local journals = require "perch.internal.journal"
local random = require "perch.random"

---@class perch.TileSearchOptions
---@field fitness string|function|perch.Fitness from a tile level to a number; lower is better
---@field penalty? number added to the fitness of an unplayable level; 100 by default
---@field generations? integer 150 by default
---@field population? integer 14 by default
---@field sigma? number 0.5 by default
---@field start? number[] a latent vector; a random one by default
---@field unique? boolean as for `decode`; true by default
---@field seed? integer the run's, or 0
---@field run? perch.Run gets the log and the checkpoints
---@field name? string of the log; "search" by default
local RULES = {
  fitness = { "string|function|perch.Fitness", required = true },
  penalty = { "number", default = 100, min = 0 },
  generations = { "integer", default = 150, min = 1 },
  population = { "integer", default = 14 },
  sigma = { "number", default = 0.5 },
  start = { "table" },
  unique = { "boolean" },
  seed = { "integer" },
  run = { "perch.Run" },
  name = { "string", default = "search" },
}

---@class perch.TileSearchResult
---@field level perch.TileLevel the best that was seen
---@field value number its fitness, with any penalty
---@field playable boolean
---@field latent number[] decodes to the level
---@field first perch.TileLevel the level at the start

---@param model perch.TileModel
---@param settings perch.TileSearchOptions
---@return table
local function start(model, settings)
  local source = random.new(settings.seed or settings.run and settings.run.seed or 0)
  local mean = settings.start or source:normals(model.network:info().latent_size)
  return {
    generation = 0,
    first = model:decode({ mean }, { unique = settings.unique })[1],
    search = cmaes.new {
      mean = mean,
      sigma = settings.sigma,
      population = settings.population,
      seed = source:seed(),
    },
  }
end

---@param model perch.TileModel
---@param settings perch.TileSearchOptions
---@param score perch.Fitness
---@param state table
---@return table row
local function step(model, settings, score, state)
  state.generation = state.generation + 1
  local latents, count = state.search:ask(), 0
  local levels = model:decode(latents, { unique = settings.unique })
  local values = score:evaluate(levels, { generation = state.generation })
  for index, each in ipairs(levels) do
    local playable = model.game:playable(each)
    values[index], count = values[index] + (playable and 0 or settings.penalty), count + (playable and 1 or 0)
    if not state.best or values[index] < state.best.value then
      state.best = { level = each, value = values[index], playable = playable, latent = latents[index] }
    end
  end
  state.search:tell(values)
  return { generation = state.generation, best = state.best.value, playable = count / #levels }
end

---@param model perch.TileModel
---@param settings perch.TileSearchOptions
---@return perch.TileSearchResult
local function run(model, settings)
  local journal = journals.open(settings.run, settings.name)
  if journal:finished() then
    return journal:finished()
  end
  local score, state = fitness.load(settings.fitness), journal:restore() or start(model, settings)
  while state.generation < settings.generations do
    journal:record(step(model, settings, score, state), function()
      return state
    end)
  end
  state.best.first = state.first
  return journal:finish(state.best)
end

return { rules = RULES, run = run }
