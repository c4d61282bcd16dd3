---Genetic algorithms on any genome: a level, a table, a string or a number. Lower fitness is better.
local driver = require "perch.search"
local genetic = require "perch.search.genetic"
local operators = require "perch.search.operators"
local options = require "perch.internal.options"
local population = require "perch.search.population"

---@class perch.ga
local ga = {}

---Gives a number for a phenotype: a function, the path of a script that returns one (which runs on all
---cores), or what `fitness.load` or `ga.batch` gave. A function must not change what it is given.
---@alias perch.Measure (fun(phenotype: any): number)|string|table

---One function, or a table of them by name. An entry may be `{ f, weight = 3 }`, to be drawn in proportion,
---or `{ f, chance = 0.5 }`, to be applied with that probability whatever else is.
---@alias perch.Mix function|table<any, function|{ [1]: function, weight?: number, chance?: number }>

---Crossovers and mutations get copies, which they may change in place.
---@class perch.Operators
---@field initialise perch.Mix `(random)` returns a genome
---@field crossover? perch.Mix `(a, b, random)` returns children; if it returns none, a and b are the children
---@field mutation? perch.Mix `(genome, random)`; a returned value of the genome's Lua type replaces it
---@field mutations? integer how many weighted mutations each child gets; 1
---@field express? fun(genome: any): any makes the phenotype that is measured; by default the genome itself
---@field copy? fun(genome: any): any by default a deep copy
---@field key? fun(phenotype: any): string tells phenotypes apart; needed only if they hold functions

---@class perch.Individual
---@field genome any
---@field phenotype any
---@field penalty number the sum of the penalties
---@field fitness? number nil when a penalty skipped it
---@field values? number[] the objectives, in NSGA-II
---@field front? integer in NSGA-II; 1 is the best
---@field key? integer equal for equal phenotypes

---Gives the individuals' indices from best to worst.
---@alias perch.Ranking fun(individuals: perch.Individual[], random: perch.Random): integer[]

---@class perch.SearchOptions
---@field penalties? perch.Measure[] a sum above 0 skips the fitness, and ranks below all without one
---@field cache? integer how many results to remember; 262,144. Use 0 for a noisy or very cheap fitness
---@field seed? integer the run's, or 0
---@field run? perch.Run to log into and resume from
---@field name? string of the log

---@class perch.BreedingOptions: perch.SearchOptions
---@field operators perch.Operators|string or the path of a script that returns them
---@field start? any[] genomes to put in the first population
---@field population? integer at most 8,000; 100
---@field generations? integer after the first population; 100
---@field parents? number how many are chosen each generation, as a share of the population; 1
---@field tournament? integer how many compete to be a parent; 2
---@field select? fun(ranked: perch.Individual[], random: perch.Random): perch.Individual replaces tournaments
---@field duplicates? boolean let equal phenotypes into the population; false
---@field patience? integer stop after this many generations in which no child survives
---@field on_generation? fun(row: table, ranked: perch.Individual[]): boolean? false stops the search

---@class perch.GaOptions: perch.BreedingOptions
---@field fitness perch.Measure
---@field target? number stop at this fitness or below
---@field ranking? "penalty"|"stochastic"|perch.Ranking "penalty"
---@field measure_penalised? boolean take the fitness in spite of a penalty; true only for "stochastic"

---@class perch.Nsga2Options: perch.BreedingOptions
---@field objectives? perch.Measure[]|perch.Measure one that returns several numbers counts as that many
---@field fitness? perch.Measure another name for `objectives`

---@class perch.OperatorRecord
---@field used integer children that it had a hand in
---@field improved integer those of them that beat all their parents

---@alias perch.GaStop "generations"|"target"|"no_change"|"callback"

---@class perch.GaResult
---@field best perch.Individual the best of all generations; it has a penalty only if all had
---@field population perch.Individual[] the last one, best first
---@field front? perch.Individual[] from NSGA-II: those without a penalty that nothing dominates
---@field generations integer
---@field evaluations integer how many phenotypes the fitness was taken of
---@field stopped perch.GaStop
---@field operators table<string, perch.OperatorRecord>
---@field history table<string, number>[] a row a generation, from generation 0

local BREEDING = {
  operators = { "table|string", required = true },
  start = { "table" },
  population = { "integer", default = 100, min = 1, max = 8000 },
  generations = { "integer", default = 100, min = 0 },
  parents = { "number", default = 1, min = 0, max = 3 },
  tournament = { "integer", default = 2, min = 1, max = 8000 },
  select = { "function" },
  duplicates = { "boolean", default = false },
  patience = { "integer", min = 1 },
  on_generation = { "function" },
}

local SINGLE = options.merge(driver.RULES, BREEDING, {
  name = { "string", default = "ga" },
  fitness = { "function|string|table", required = true },
  target = { "number" },
  ranking = { "string|function", default = "penalty", choices = population.rankings },
  measure_penalised = { "boolean" },
})

local SEVERAL = options.merge(driver.RULES, BREEDING, {
  name = { "string", default = "nsga2" },
  objectives = { "function|string|table" },
  fitness = { "function|string|table" },
})

---@param settings table resolved, with `measures` and a `ranking` function
---@return perch.GaResult
local function evolve(settings)
  settings.breeder = operators.new(settings.operators)
  settings.key = settings.breeder.key
  settings.on_row = settings.on_generation and function(row, state)
    return settings.on_generation(row, state.population)
  end
  return driver.run(settings, genetic, function(state)
    return {
      best = state.best,
      population = state.population,
      generations = state.generation,
      evaluations = state.evaluations,
      operators = state.operators,
      stopped = state.stopped,
    }
  end)
end

---Evolves a population by tournaments, crossover, mutation and elitist replacement.
---@param settings perch.GaOptions
---@return perch.GaResult
function ga.run(settings)
  local resolved = options.resolve(settings, SINGLE)
  resolved.measures = { resolved.fitness }
  if resolved.measure_penalised == nil then
    resolved.measure_penalised = resolved.ranking == "stochastic"
  end
  resolved.ranking = population.rankings[resolved.ranking] or resolved.ranking
  return evolve(resolved)
end

---Finds the trade-offs between several objectives with NSGA-II. The log describes the first objective.
---@param settings perch.Nsga2Options
---@return perch.GaResult
function ga.nsga2(settings)
  local resolved = options.resolve(settings, SEVERAL)
  local given = resolved.objectives or resolved.fitness or {}
  resolved.measures = (type(given) ~= "table" or given.evaluate) and { given } or given
  if #resolved.measures == 0 then
    error("'objectives' must be a list of functions or scripts, and not empty", 2)
  end
  resolved.ranking, resolved.several = population.pareto, true
  local result = evolve(resolved)
  result.front = {}
  for _, individual in ipairs(result.population) do
    if individual.front == 1 and individual.penalty == 0 then
      table.insert(result.front, individual)
    end
  end
  return result
end

---Loads a script that returns operators, such as "scripts/operators/building.lua". The result is a plain
---table, so your own functions can go in beside the script's.
---@param path string
---@param parameters? table the script gets them as `...`
---@return perch.Operators
function ga.operators(path, parameters)
  if type(path) ~= "string" then
    error("expected the path of a script, not " .. type(path), 2)
  end
  return operators.load(path, parameters)
end

---Makes a fitness or penalty from a function of a whole generation, such as one that calls `settle_all`.
---@param measure_all fun(phenotypes: any[]): number[]
---@return perch.Measure
function ga.batch(measure_all)
  if type(measure_all) ~= "function" then
    error("expected a function, not " .. type(measure_all), 2)
  end
  return {
    evaluate = function(_, phenotypes)
      return measure_all(phenotypes)
    end,
  }
end

return ga
