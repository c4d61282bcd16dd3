---Where a quality-diversity search gets its candidates.
local breeders = require "perch.ga.breeder"
local cmaes = require "perch.cmaes"

local sources = {}

---@class perch.qd.Source
---@field express_all? fun(genomes: any[]): any[]
---@field key? fun(phenotype: any): string
---@field start fun(state: table)
---@field ask fun(state: table): perch.Individual[]
---@field tell fun(state: table, individuals: perch.Individual[], outcomes: perch.qd.Outcomes, row: table)

---@class perch.qd.Outcomes
---@field kept boolean[]
---@field improvements number[]

---Children of elites, or new genomes while there are none.
---@param settings table
---@return perch.qd.Source
function sources.genetic(settings)
  local breeder, births = breeders.new(settings.operators), {}
  return {
    express_all = breeder.express_all,
    key = breeder.key,
    start = function(state)
      state.operators = breeder:new_tally()
    end,
    ask = function(state)
      local archive, random, children = state.archive, state.random, {}
      births = {}
      if not archive:pick(random) then
        return breeder:found(settings.batch, state.iteration == 1 and settings.start or nil, random)
      end
      while #children < settings.batch do
        breeder:breed(archive:pick(random), archive:pick(random), random, children, births)
      end
      for extra = #children, settings.batch + 1, -1 do
        children[extra], births[extra] = nil, nil
      end
      return children
    end,
    tell = function(state, _, outcomes, row)
      breeder:credit(state.operators, births, outcomes.kept, row)
    end,
  }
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

---Ranks one emitter's share by penalty, and then by how far each beats its cell's threshold.
---@param emitter perch.Cmaes
---@param individuals perch.Individual[]
---@param improvements number[]
---@param offset integer
---@param batch integer
local function teach(emitter, individuals, improvements, offset, batch)
  local values, penalties, worst = {}, {}, 0
  for index = 1, batch do
    values[index], penalties[index] = -improvements[offset + index], individuals[offset + index].penalty
    worst = values[index] > worst and values[index] or worst
  end
  for index, penalty in ipairs(penalties) do
    values[index] = penalty > 0 and worst + penalty or values[index]
  end
  emitter:tell(values)
end

---CMA-ES emitters. One that stops starts again from an elite.
---@param settings table
---@return perch.qd.Source
function sources.emitters(settings)
  local model = settings.model
  return {
    express_all = model and function(points)
      return model:decode(points)
    end or breeders.for_each(settings.express),
    start = function(state)
      state.emitters = {}
      for index = 1, settings.emitters do
        state.emitters[index] = new_emitter(settings, settings.mean, state.random)
      end
    end,
    ask = function(state)
      local individuals = {}
      for _, emitter in ipairs(state.emitters) do
        for _, point in ipairs(emitter:ask()) do
          individuals[#individuals + 1] = { genome = point }
        end
      end
      return individuals
    end,
    tell = function(state, individuals, outcomes)
      for index, emitter in ipairs(state.emitters) do
        teach(emitter, individuals, outcomes.improvements, (index - 1) * settings.batch, settings.batch)
        if emitter:stopped() then
          local elite = state.archive:pick(state.random)
          state.emitters[index] = new_emitter(settings, elite and elite.genome or settings.mean, state.random)
          emitter:close()
        end
      end
    end,
  }
end

return sources
