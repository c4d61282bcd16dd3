---CMA-ES in the latent space of a tile model.
local cmaes = require "perch.cmaes"
local driver = require "perch.search"
local fitness = require "perch.fitness"
local latent = require "perch.search.latent"

---@class perch.TileSearchOptions
---@field fitness string|function|perch.Fitness from a tile level to a number; lower is better
---@field penalty? number added to an unplayable level's `value`; 100. Only with 0 can such a level win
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
---@field level perch.TileLevel the best that was seen; unplayable only if all were
---@field value number its fitness, with any penalty
---@field playable boolean
---@field latent number[] decodes to the level
---@field first perch.TileLevel the level at the start

local method = { ask = latent.ask }

---@param state table
---@param search perch.Search
function method.start(_, state, search)
  local settings, random = search.settings, state.random
  local mean = settings.start or random:normals(search.model.latent_size)
  state.first = search.model:decode({ mean }, settings.decoding)[1]
  state.search =
    cmaes.new { mean = mean, sigma = settings.sigma, population = settings.population, seed = random:seed() }
end

---@param state table
---@param candidates perch.Individual[]
---@param search perch.Search
---@return table row
function method.tell(_, state, candidates, search)
  latent:tell(state, candidates, search)
  local playable = 0
  for _, candidate in ipairs(candidates) do
    playable = playable + (search.model.game:playable(candidate.level) and 1 or 0)
  end
  return { best = state.best.fitness + state.best.penalty, playable = playable / #candidates }
end

---@param model perch.TileModel
---@param settings table resolved
---@return perch.TileSearchResult
local function run(model, settings)
  settings.model, settings.decoding = model, { unique = settings.unique }
  settings.measures, settings.measure_penalised, settings.cache = { fitness.load(settings.fitness) }, true, 0
  settings.penalties = {
    function(level)
      return model.game:playable(level) == false and settings.penalty or 0
    end,
  }
  return driver.run(settings, function(saved)
    local best = saved and saved.best
    if best and best.value then -- format 1 kept the result itself
      best.penalty, best.z = best.playable and 0 or settings.penalty, best.latent
      best.fitness, best.values, best.value = best.value - best.penalty, { best.value - best.penalty }, nil
    end
    return method
  end, function(state)
    local level, value = state.best.level, state.best.fitness + state.best.penalty
    local playable = model.game:playable(level)
    return { level = level, value = value, playable = playable, latent = state.best.z, first = state.first }
  end)
end

return { rules = RULES, run = run }
