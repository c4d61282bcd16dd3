---Makes genomes with a set of operators, and counts how well each operator does.
local files = require "perch.files"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"

local breeder = {}

---@param path string may name a shipped script
---@param parameters? table
---@return perch.Operators
function breeder.load(path, parameters)
  path = files.find(path)
  local _, operators = script.run(path, parameters or {})
  if type(operators) ~= "table" then
    error(("%s: an operator script must return a table, not %s"):format(path, type(operators)), 0)
  end
  return operators
end

---@class perch.ga.Mix
---@field by_chance { name: string, call: function, chance: number }[]
---@field weighted { name: string, call: function, weight: number }[]
---@field weights number[]

local ENTRY = {
  { "function", required = true },
  weight = { "number", min = 0, max = 1e100 },
  chance = { "number", min = 0, max = 1 },
}

---@param name string
---@param given any
---@return table entry
local function check_entry(name, given)
  given = type(given) == "function" and { given } or given
  if type(given) ~= "table" or type(given[1]) ~= "function" then
    error(("the operator '%s' must be a function, or a table such as { f, weight = 2 }"):format(name), 0)
  end
  local entry = options.resolve_part(("the operator '%s'"):format(name), given, ENTRY)
  if entry.weight and entry.chance then
    error(("the operator '%s' may have a weight or a chance, not both"):format(name), 0)
  end
  return entry
end

---@param given perch.Mix?
---@param role string
---@param names table<string, boolean> those taken so far
---@return perch.ga.Mix
local function compile(given, role, names)
  local mix = { by_chance = {}, weighted = {}, weights = {} }
  if type(given) == "function" or (given and (given.weight or given.chance) and given[1]) then
    given = { [role] = given }
  end
  for key, item in ordered.pairs(given or {}) do
    local name = type(key) == "string" and key or ("%s %s"):format(role, key)
    local entry = check_entry(name, item)
    if names[name] then
      error(("two operators are called '%s'"):format(name), 0)
    elseif entry.chance then
      table.insert(mix.by_chance, { name = name, call = entry[1], chance = entry.chance })
    elseif entry.weight ~= 0 then
      table.insert(mix.weighted, { name = name, call = entry[1], weight = entry.weight or 1 })
      table.insert(mix.weights, entry.weight or 1)
    end
    names[name] = true
  end
  return mix
end

---Each operator that its chance calls up, and then `count` of the weighted ones.
---@param mix perch.ga.Mix
---@param count integer
---@param random perch.Random
---@return table[]
local function draw(mix, count, random)
  local drawn = {}
  for _, operator in ipairs(mix.by_chance) do
    if random:chance(operator.chance) then
      table.insert(drawn, operator)
    end
  end
  for _ = 1, #mix.weighted > 0 and count or 0 do
    drawn[#drawn + 1] = random:pick(mix.weighted, mix.weights)
  end
  return drawn
end

---@class perch.ga.Breeder
---@field initialise perch.ga.Mix
---@field crossover perch.ga.Mix
---@field mutation perch.ga.Mix
---@field mutations integer
---@field copy fun(genome: any): any
---@field key? fun(phenotype: any): string
---@field express? fun(genome: any): any
local Breeder = {}
Breeder.__index = Breeder

local RULES = {
  initialise = { "function|table", required = true },
  crossover = { "function|table" },
  mutation = { "function|table" },
  mutations = { "integer", default = 1, min = 0, max = 1000 },
  express = { "function" },
  copy = { "function", default = serial.duplicate },
  key = { "function" },
}

---Gives each individual its phenotype.
---@param self { express?: fun(genome: any): any }
---@param individuals perch.Individual[]
---@return perch.Individual[] individuals
function Breeder.express_all(self, individuals)
  for _, individual in ipairs(individuals) do
    individual.phenotype = individual.genome
    if self.express then
      individual.phenotype = self.express(individual.genome)
    end
    if individual.phenotype == nil then
      error("'express' must return what the genome stands for, not nil", 0)
    end
  end
  return individuals
end

breeder.express_all = Breeder.express_all

---@param operators perch.Operators|string
---@return perch.ga.Breeder
function breeder.new(operators)
  operators = type(operators) == "string" and breeder.load(operators) or operators
  local self = options.resolve_part("the operators", operators, RULES)
  local names = {}
  self.initialise = compile(self.initialise, "initialise", {})
  self.crossover = compile(self.crossover, "crossover", names)
  self.mutation = compile(self.mutation, "mutation", names)
  if #self.initialise.weighted == 0 then
    error("the operators need an initialiser with a weight above 0", 0)
  end
  return setmetatable(self, Breeder)
end

---@param count integer
---@param start any[]? genomes to begin with
---@param random perch.Random
---@return perch.Individual[]
function Breeder:found(count, start, random)
  local individuals = {}
  for index, genome in ipairs(start or {}) do
    individuals[index] = { genome = self.copy(genome) }
  end
  for index = #individuals + 1, count do
    local operator = draw(self.initialise, 1, random)[1]
    individuals[index] = { genome = operator.call(random) }
    if individuals[index].genome == nil then
      error(("the initialiser '%s' must return a genome"):format(operator.name), 0)
    end
  end
  return individuals
end

---Appends the children of two parents. Until `credit`, each has a `birth`: its parents and operators.
---@param a perch.Individual
---@param b perch.Individual
---@param random perch.Random
---@param children perch.Individual[]
function Breeder:breed(a, b, random, children)
  local crossover = draw(self.crossover, 1, random)[1]
  local genomes = { self.copy(a.genome), self.copy(b.genome) }
  if crossover then
    local crossed = { crossover.call(genomes[1], genomes[2], random) }
    genomes = type(crossed[1]) == type(a.genome) and crossed or genomes
  end
  for index, genome in ipairs(genomes) do
    local birth = { parents = { index == 1 and a or b }, operators = {} }
    if crossover then
      birth.parents, birth.operators[crossover.name] = { a, b }, true
    end
    table.insert(children, { genome = self:mutate(genome, self.mutations, birth, random), birth = birth })
  end
end

---@param genome any changed in place, unless an operator returns another
---@param count integer
---@param birth { operators: table<string, boolean>, changed?: boolean }
---@param random perch.Random
---@param donor? fun(): any
---@return any genome
function Breeder:mutate(genome, count, birth, random, donor)
  for _, operator in ipairs(draw(self.mutation, count, random)) do
    local result = operator.call(genome, random, donor)
    if type(result) == type(genome) then
      genome = result
    end
    birth.operators[operator.name], birth.changed = true, birth.changed or result ~= false
  end
  return genome
end

---@return table<string, perch.OperatorRecord> all zero
function Breeder:new_tally()
  local tally = {}
  for _, mix in ipairs { self.crossover, self.mutation } do
    for _, list in ipairs { mix.by_chance, mix.weighted } do
      for _, operator in ipairs(list) do
        tally[operator.name] = { used = 0, improved = 0 }
      end
    end
  end
  return tally
end

---Adds a generation to the tally.
---@param tally table<string, perch.OperatorRecord>
---@param children perch.Individual[]
---@param succeeded boolean[]
---@return table row each operator's share of successes
function Breeder:credit(tally, children, succeeded)
  local latest, row = self:new_tally(), {}
  for index, child in ipairs(children) do
    for name in pairs(child.birth and child.birth.operators or {}) do
      latest[name].used = latest[name].used + 1
      latest[name].improved = latest[name].improved + (succeeded[index] and 1 or 0)
    end
    child.birth = nil
  end
  for name, counts in pairs(latest) do
    tally[name].used = tally[name].used + counts.used
    tally[name].improved = tally[name].improved + counts.improved
    row["improved by " .. name] = counts.improved / math.max(counts.used, 1)
  end
  return row
end

return breeder
