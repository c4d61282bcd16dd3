---Gives individuals their penalty and values: in batches, and never twice for the same phenotype.
local cache = require "perch.ga.cache"
local digest = require "perch.core.digest"
local fitness = require "perch.fitness"
local ordered = require "perch.internal.ordered"
local serial = require "perch.internal.serial"

local judge = {}

local NAN = 0 / 0

---@class perch.ga.JudgeOptions
---@field measures perch.Measure[] fill each individual's `values`
---@field several? boolean a measure may give a list of values, as `objectives` in `fitness.load` says
---@field penalties? perch.Measure[]
---@field lenient? boolean measure those with a penalty too
---@field express_all? fun(genomes: any[]): any[]
---@field key? fun(phenotype: any): string
---@field cache integer

---@class perch.ga.Judge: perch.ga.JudgeOptions
---@field width integer how many values an individual gets
local Judge = {}
Judge.__index = Judge

---@param measure fun(phenotype: any): number
---@param what string
---@return table
local function one_by_one(measure, what)
  return {
    evaluate = function(_, phenotypes)
      local values = {}
      for index, phenotype in ipairs(phenotypes) do
        values[index] = measure(phenotype)
        if type(values[index]) ~= "number" then
          local origin = debug.getinfo(measure, "S")
          local place = ("%s:%d"):format(origin.short_src, origin.linedefined)
          error(("%s: a %s must return a number, not %s"):format(place, what, type(values[index])), 0)
        end
      end
      return values
    end,
  }
end

---@param given any
---@param what string
---@return table measure with `evaluate`
local function load_one(given, what)
  if type(given) == "function" then
    return one_by_one(given, what)
  elseif type(given) == "string" then
    return fitness.load(given)
  elseif type(given) ~= "table" or not given.evaluate then
    error(("a %s must be a function or the path of a script, not %s"):format(what, type(given)), 0)
  end
  return given
end

---@param list perch.Measure[]
---@param what string
---@param several? boolean
---@return table[]
local function load_all(list, what, several)
  if not ordered.is_list(list) then
    error(("each %s goes in a plain list, without names"):format(what), 0)
  end
  local loaded = {}
  for index, given in ipairs(list) do
    loaded[index] = load_one(given, what)
    if loaded[index].objectives and not several then
      error(("a %s must give one number here; only ga.nsga2 takes a list of objectives"):format(what), 0)
    end
  end
  return loaded
end

---@param settings perch.ga.JudgeOptions becomes the judge
---@return perch.ga.Judge
function judge.new(settings)
  settings.measures = load_all(settings.measures, "measure", settings.several)
  settings.width = 0
  for _, measure in ipairs(settings.measures) do
    settings.width = settings.width + (measure.objectives or 1)
  end
  settings.penalties = load_all(settings.penalties or {}, "penalty")
  return setmetatable(settings, Judge) --[[@as perch.ga.Judge]]
end

---@return perch.ga.Cache
function Judge:new_cache()
  return cache.new(self.cache, self.width + 1)
end

---@param measure table
---@param individuals perch.Individual[]
---@param generation integer
---@return number[]|number[][] values lists, if the measure has `objectives`
local function apply(measure, individuals, generation)
  local phenotypes = {}
  for index, individual in ipairs(individuals) do
    phenotypes[index] = individual.phenotype
  end
  local values = #phenotypes > 0 and measure:evaluate(phenotypes, { generation = generation }) or {}
  for index = 1, #phenotypes do
    if type(values) ~= "table" or type(values[index]) ~= (measure.objectives and "table" or "number") then
      error(("a batch of %d has no number for item %d"):format(#phenotypes, index), 0)
    end
  end
  return values
end

---@param self perch.ga.Judge
---@param penalty number
---@return boolean
local function is_measured(self, penalty)
  return penalty == 0 or self.lenient == true
end

---@param self perch.ga.Judge
---@param fresh perch.Individual[]
---@param generation integer
---@return number[][] records each the values, and then the penalty
---@return integer measured
local function measure_fresh(self, fresh, generation)
  local records, last = {}, self.width + 1
  for index = 1, #fresh do
    records[index] = { [last] = 0.0 }
  end
  for _, penalty in ipairs(self.penalties) do
    for index, value in ipairs(apply(penalty, fresh, generation)) do
      records[index][last] = records[index][last] + (value == value and math.max(value, 0) or math.huge)
    end
  end
  local chosen, places = {}, {}
  for index, individual in ipairs(fresh) do
    if is_measured(self, records[index][last]) then
      chosen[#chosen + 1], places[index] = individual, #chosen + 1
    end
  end
  local column = 0
  for _, measure in ipairs(self.measures) do
    local values = apply(measure, chosen, generation)
    for part = 1, measure.objectives or 1 do
      column = column + 1
      for index, record in ipairs(records) do
        local value = values[places[index]]
        record[column] = value and (measure.objectives and value[part] or value) + 0.0 or NAN
      end
    end
  end
  return records, #chosen
end

---Sets each individual's `phenotype` and `key`.
---@param individuals perch.Individual[]
---@param keyed boolean
function Judge:express(individuals, keyed)
  local genomes = {}
  for index, individual in ipairs(individuals) do
    genomes[index] = individual.genome
  end
  local phenotypes = self.express_all and self.express_all(genomes) or genomes
  for index, individual in ipairs(individuals) do
    individual.phenotype = phenotypes[index]
    if individual.phenotype == nil then
      error("'express' must return what the genome stands for, not nil", 0)
    end
    if keyed then
      local bytes = (self.key or serial.pack)(individual.phenotype)
      individual.key = tonumber(digest.sha256(bytes):sub(1, 16), 16)
    end
  end
end

---Sets each individual's `phenotype`, `penalty` and, unless the penalty skips that, `values` and `fitness`.
---@param individuals perch.Individual[]
---@param memory perch.ga.Cache
---@param generation integer
---@param keyed? boolean give each a `key` even without a cache
---@return integer measured how many went to the fitness function
function Judge:evaluate(individuals, memory, generation, keyed)
  local cached = self.cache > 0
  self:express(individuals, cached or keyed == true)
  local known, fresh, names = {}, {}, {}
  for index, individual in ipairs(individuals) do
    local name = cached and individual.key or index
    if known[name] == nil then
      known[name] = memory:get(name) or false
      if not known[name] then
        fresh[#fresh + 1], names[#names + 1] = individual, name
      end
    end
  end
  local records, measured = measure_fresh(self, fresh, generation)
  for index, name in ipairs(names) do
    known[name] = records[index]
    memory:put(name, records[index])
  end
  for index, individual in ipairs(individuals) do
    local record = known[cached and individual.key or index]
    individual.penalty = record[self.width + 1]
    if is_measured(self, individual.penalty) then
      individual.values, individual.fitness = table.move(record, 1, self.width, 1, {}), record[1]
    end
  end
  return measured
end

return judge
