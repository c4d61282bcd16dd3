---The `latent` method: CMA-ES in a model's latent space.
local cmaes = require "perch.cmaes"
local population = require "perch.search.population"

local latent = { lazy = true, BOUND = 3 }

local MOST_VARIANCE = 2

---@param state table
---@param search perch.Search
function latent.start(_, state, search)
  local settings, model, mean, lower, upper = search.settings, search.model, {}, {}, {}
  local origin = settings.from and model.encode and model:encode({ settings.from })[1] or {}
  if settings.space == "distribution" then
    mean[1], lower[1], upper[1] = 1, 0, MOST_VARIANCE
  end
  for index = 1, model.latent_size do
    table.insert(lower, model.lower or -latent.BOUND)
    table.insert(upper, model.upper or latent.BOUND)
    table.insert(mean, math.max(lower[#lower], math.min(origin[index] or 0, upper[#upper])))
  end
  state.random = require("perch.random").new(settings.seed, 1)
  state.search = cmaes.new {
    mean = mean,
    sigma = settings.sigma,
    lower = lower,
    upper = upper,
    population = settings.population,
    seed = settings.seed,
  }
end

---A distribution is alpha and then beta. Each gets the same noise, so that luck does not decide their ranks.
---@param state table
---@param search perch.Search
---@return perch.Individual[]
function latent.ask(_, state, search)
  local candidates, noises = {}, {}
  for index = 1, search.settings.space == "distribution" and search.settings.samples or 0 do
    noises[index] = state.random:normals(search.model.latent_size)
  end
  for _, point in ipairs(state.search:ask()) do
    if #noises == 0 then
      table.insert(candidates, { z = point })
    end
    for _, noise in ipairs(noises) do
      local z = {}
      for index = 1, #noise do
        z[index] = point[index + 1] + math.sqrt(point[1]) * noise[index]
      end
      table.insert(candidates, { z = z })
    end
  end
  return candidates
end

---@param candidates perch.Individual[]
---@return table row with the `mean` and `deviation` of the finite fitnesses, and the share `penalised`
local function describe(candidates)
  local count, sum, squares, examined, penalised = 0, 0, 0, 0, 0
  for _, candidate in ipairs(candidates) do
    if math.abs(candidate.fitness) < math.huge then
      count, sum, squares = count + 1, sum + candidate.fitness, squares + candidate.fitness ^ 2
    end
    if candidate.penalty then
      examined, penalised = examined + 1, penalised + (candidate.penalty > 0 and 1 or 0)
    end
  end
  local mean = sum / math.max(count, 1)
  local deviation = math.sqrt(math.max(0, squares / math.max(count, 1) - mean * mean))
  return { mean = mean, deviation = deviation, penalised = penalised / examined }
end

---CMA-ES learns from the better half, so penalties are taken down the ranking until half are sound.
---@param state table
---@param candidates perch.Individual[]
---@param search perch.Search
---@return table row
---@return string? reason
function latent.tell(_, state, candidates, search)
  local settings, places, values, averages = search.settings, {}, {}, {}
  local each, ranked = #candidates // settings.population, population.by_values(candidates)
  local wanted = each > 1 and #candidates or math.max((#candidates + 1) // 2, settings.count or 1)
  local best = search:examine(ranked, wanted)[1]
  for place, candidate in ipairs(ranked) do
    places[candidate] = place
  end
  for index, candidate in ipairs(candidates) do
    values[index] = #candidate.values > 1 and places[candidate] or candidate.fitness
  end
  for index, value in ipairs(population.put_penalised_behind(values, candidates)) do
    local point = (index - 1) // each + 1
    averages[point] = (averages[point] or 0) + value / each
  end
  state.search:tell(averages)
  local row = describe(candidates)
  row.best = best and best.fitness
  return row, state.search:stopped()
end

return latent
