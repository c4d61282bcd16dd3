---The `latent` method: CMA-ES in a model's latent space.
local cmaes = require "perch.cmaes"
local hall = require "perch.search.hall"
local population = require "perch.search.population"

local latent = { lazy = true, BOUND = 3 }

local MOST_VARIANCE, WARY_GENERATIONS = 2, 5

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
---@return table row with the `mean` and `deviation` of the finite fitnesses, and the share found `penalised`
local function describe(candidates)
  local count, sum, squares, penalised = 0, 0, 0, 0
  for _, candidate in ipairs(candidates) do
    if math.abs(candidate.fitness) < math.huge then
      count, sum, squares = count + 1, sum + candidate.fitness, squares + candidate.fitness ^ 2
    end
    penalised = penalised + ((candidate.penalty or 0) > 0 and 1 or 0)
  end
  local mean = sum / math.max(count, 1)
  local deviation = math.sqrt(math.max(0, squares / math.max(count, 1) - mean * mean))
  return { mean = mean, deviation = deviation, penalised = penalised / #candidates }
end

---CMA-ES learns from the better half, so penalties are taken down the ranking until half are sound. Nearly
---all of a model's levels stand, so only the best is simulated, unless a recent best has fallen.
---@param state table
---@param ranked perch.Individual[]
---@param search perch.Search
---@return perch.Individual[] sound
local function examine_better_half(state, ranked, search)
  local wanted, rules = math.max((#ranked + 1) // 2, search.settings.count or 1), search.settings.hall
  local is_trusting = rules and #ranked[1].values == 1 and state.generation > (state.wary_until or 0)
  local sound = search:examine(ranked, wanted, is_trusting)
  if sound[1] and not search:examine({ sound[1] })[1] then
    state.wary_until, sound = state.generation + WARY_GENERATIONS, search:examine(ranked, wanted)
  end
  state.unproved = state.unproved or {}
  for _, candidate in ipairs(sound) do
    if not candidate.penalty and hall.admits(state.hall, candidate, rules) then
      hall.offer(state.unproved, candidate, rules)
    end
  end
  return sound
end

---@param state table
---@param candidates perch.Individual[]
---@param search perch.Search
---@return table row
---@return string? reason
function latent.tell(_, state, candidates, search)
  local settings, places, values, averages = search.settings, {}, {}, {}
  local each, ranked = #candidates // settings.population, population.by_values(candidates)
  local best = (each > 1 and search:examine(ranked) or examine_better_half(state, ranked, search))[1]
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

---Simulates the levels that were taken on trust, so that the best of them can be results.
---@param state table
---@param search perch.Search
function latent.finish(_, state, search)
  search:examine(state.unproved or {})
  state.unproved = nil
end

return latent
