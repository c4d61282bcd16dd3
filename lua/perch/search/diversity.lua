---The methods of quality-diversity: MAP-Elites and CMA-MAE.
local cmaes = require "perch.cmaes"
local operators = require "perch.search.operators"
local population = require "perch.search.population"

local elites, emitters = {}, {}

---@param archive perch.Archive
---@param individuals perch.Individual[]
---@return boolean[] kept
---@return number[] losses how far each is above its cell's threshold
local function offer_all(archive, individuals)
  local kept, losses = {}, {}
  for index, individual in ipairs(individuals) do
    local improvement = 0 / 0
    if individual.values then
      local elite = { genome = individual.genome, phenotype = individual.phenotype }
      elite.fitness, elite.measures = individual.fitness, { table.unpack(individual.values, 2) }
      for axis, measure in ipairs(elite.measures) do
        if measure - measure ~= 0 then
          error(("the axis '%s' measured %s; it must be finite"):format(archive.axes[axis].name, measure), 0)
        end
      end
      kept[index], improvement = archive:add(elite)
    end
    losses[index] = -improvement
  end
  return kept, losses
end

---@param row table
---@param search perch.Search
---@param count integer of the candidates
---@return table row
local function with_summary(row, search, count)
  for name, value in pairs(search.state.archive:summary()) do
    row[name] = value
  end
  row.simulated = search.judge.measured / count
  return row
end

---@param state table
---@param search perch.Search
function elites.start(_, state, search)
  state.archive, state.operators = search.settings.archive, search.settings.breeder:new_tally()
end

---Children of elites, or new genomes while there are none.
---@param state table
---@param search perch.Search
---@return perch.Individual[]
function elites.ask(_, state, search)
  local settings, archive, random, children = search.settings, state.archive, state.random, {}
  local breeder = settings.breeder
  if not archive:pick(random) then
    return breeder:express_all(breeder:found(settings.batch, state.iteration == 1 and settings.start, random))
  end
  while #children < settings.batch do
    breeder:breed(archive:pick(random), archive:pick(random), random, children)
  end
  return breeder:express_all(table.move(children, 1, settings.batch, 1, {}))
end

---@param state table
---@param children perch.Individual[]
---@param search perch.Search
---@return table row
function elites.tell(_, state, children, search)
  local row = search.settings.breeder:credit(state.operators, children, (offer_all(state.archive, children)))
  return with_summary(row, search, #children)
end

---@param settings table
---@param mean number[]
---@param random perch.Random
---@return perch.Cmaes
local function new_emitter(settings, mean, random)
  return cmaes.new {
    mean = mean,
    sigma = settings.sigma,
    population = settings.batch,
    lower = settings.lower,
    upper = settings.upper,
    seed = random:seed(),
  }
end

---@param state table
---@param search perch.Search
function emitters.start(_, state, search)
  state.archive, state.emitters = search.settings.archive, {}
  for index = 1, search.settings.emitters do
    state.emitters[index] = new_emitter(search.settings, search.settings.mean, state.random)
  end
end

---@param state table
---@param search perch.Search
---@return perch.Individual[]
function emitters.ask(_, state, search)
  local points, individuals = {}, {}
  for _, emitter in ipairs(state.emitters) do
    table.move(emitter:ask(), 1, search.settings.batch, #points + 1, points)
  end
  local levels = search.model and search.judge.maker:decode(points)
  for index, point in ipairs(points) do
    individuals[index] = { genome = point, phenotype = levels and levels[index] }
  end
  return levels and individuals or operators.express_all(search.settings, individuals)
end

---Each emitter seeks what beats its cell's threshold most. One that stops starts again from an elite.
---@param state table
---@param individuals perch.Individual[]
---@param search perch.Search
---@return table row
function emitters.tell(_, state, individuals, search)
  local settings, _, losses = search.settings, offer_all(state.archive, individuals)
  losses = population.put_penalised_behind(losses, individuals)
  for index, emitter in ipairs(state.emitters) do
    emitter:tell(table.move(losses, (index - 1) * settings.batch + 1, index * settings.batch, 1, {}))
    if emitter:stopped() then
      local elite = state.archive:pick(state.random)
      state.emitters[index] = new_emitter(settings, elite and elite.genome or settings.mean, state.random)
      emitter:close()
    end
  end
  return with_summary({}, search, #individuals)
end

return { elites = elites, emitters = emitters }
