---Turns candidates into finished levels and their scores: in batches, and never twice for the same level.
local ambient = require "perch.internal.ambient"
local cache = require "perch.search.cache"
local digest = require "perch.core.digest"
local fitness = require "perch.fitness"
local maker = require "perch.search.maker"
local ordered = require "perch.internal.ordered"
local serial = require "perch.internal.serial"
local task = require "perch.workers.task"

local NAN = 0 / 0

---@class perch.search.Judge
---@field measures table[] fill each candidate's `values`
---@field penalties table[]
---@field lazy? boolean penalties are taken only when the method asks
---@field maker perch.search.Maker
---@field settings table
---@field state table
---@field generation? integer
---@field measured integer how many of the last batch went to the fitness
local Judge = {}
Judge.__index = Judge

---A plain function is called as it is, with none of a script's limits.
---@param measure fun(phenotype: any): ...
---@param what string
---@return table
local function one_by_one(measure, what)
  return {
    evaluate = function(_, phenotypes, context)
      local values = {}
      for index, phenotype in ipairs(phenotypes) do
        local value = context.several and task.gather(measure(phenotype)) or measure(phenotype)
        values[index] = value
        if type(value) ~= "number" and not (context.several and type(value) == "table") then
          local origin = debug.getinfo(measure, "S")
          local place = ("%s:%d"):format(origin.short_src, origin.linedefined)
          error(("%s: a %s must return a number, not %s"):format(place, what, type(value)), 0)
        end
      end
      return values
    end,
  }
end

---@param list perch.Measure[]
---@param what string
---@param several? boolean
---@return perch.Fitness[]
local function load_all(list, what, several)
  if not ordered.is_list(list) then
    error(("each %s goes in a plain list, without names"):format(what), 0)
  end
  local loaded = {}
  for index, given in ipairs(list) do
    loaded[index] = given
    if type(given) == "string" then
      loaded[index] = fitness.load(given)
    elseif type(given) == "function" then
      loaded[index] = one_by_one(given, what)
    elseif type(given) ~= "table" or not given.evaluate then
      error(("a %s must be a function or the path of a script, not %s"):format(what, type(given)), 0)
    elseif given.objectives and not several then
      error(("a %s must give one number here; only ga.nsga2 takes a list of objectives"):format(what), 0)
    end
  end
  return loaded
end

---@param candidate perch.Individual
---@return any
local function subject_of(candidate)
  return candidate.level or candidate.phenotype
end

---@param self perch.search.Judge
---@param measure perch.Fitness
---@param candidates perch.Individual[]
---@param several? boolean
---@return (number|number[])[] values
local function apply(self, measure, candidates, several)
  local subjects = {}
  for index, candidate in ipairs(candidates) do
    -- A function may change the level that it is given. A script gets a copy in any case.
    local is_exposed = candidate.level and not measure.path
    subjects[index] = is_exposed and serial.duplicate(candidate.level) or subject_of(candidate)
  end
  local context = { generation = self.generation, several = several }
  local values = #subjects > 0 and measure:evaluate(subjects, context) or {}
  for index = 1, #subjects do
    local kind = type(values) == "table" and type(values[index])
    if kind ~= "number" and not (several and kind == "table") then
      error(("a batch of %d has no number for item %d"):format(#subjects, index), 0)
    end
  end
  return values
end

---@param self perch.search.Judge
---@param candidates perch.Individual[]
local function measure_all(self, candidates)
  for _, measure in ipairs(self.measures) do
    for index, value in ipairs(apply(self, measure, candidates, self.settings.several)) do
      local values = candidates[index].values or {}
      for _, number in ipairs(type(value) == "table" and value or { value }) do
        table.insert(values, number + 0.0)
      end
      candidates[index].values, candidates[index].fitness = values, values[1]
    end
  end
  self.measured, self.state.evaluations = #candidates, self.state.evaluations + #candidates
end

---The penalties add up. Or, `in_turn`, the first above 0 decides, and failing a later one is less bad.
---@param self perch.search.Judge
---@param candidates perch.Individual[]
---@param quick? boolean skip those that simulate; a candidate that passes the others stays unexamined
local function penalise(self, candidates, quick)
  local simulates, is_whole = self.state.simulates, true
  for stage, penalty in ipairs(self.penalties) do
    if quick and simulates[stage] then
      is_whole = false
    else
      local simulations, pending = ambient.simulations, {}
      for index, value in ipairs(apply(self, penalty, candidates)) do
        local candidate, amount = candidates[index], value == value and math.max(value, 0) or math.huge
        if amount > 0 and self.settings.in_turn then
          candidate.penalty = #self.penalties - stage + 2 - 1 / (1 + amount)
        else
          candidate.penalty = amount > 0 and (candidate.penalty or 0.0) + amount or candidate.penalty
          table.insert(pending, candidate)
        end
      end
      candidates, simulates[stage] = pending, simulates[stage] or ambient.simulations > simulations
    end
  end
  for _, candidate in ipairs(is_whole and candidates or {}) do
    candidate.penalty = candidate.penalty or 0.0
  end
end

---@param self perch.search.Judge
---@param candidate perch.Individual
---@return boolean
local function needs_values(self, candidate)
  return self.lazy or self.settings.measure_penalised or candidate.penalty == 0
end

---A record of the cache holds the values, and then the penalty, which is NaN until it is known.
---@param self perch.search.Judge
---@param candidate perch.Individual
---@return boolean found
local function recall(self, candidate)
  local record = self.state.cache:get(candidate.key)
  if record then
    local penalty = table.remove(record)
    candidate.penalty = penalty == penalty and penalty or nil
    if needs_values(self, candidate) then
      candidate.values, candidate.fitness = record, record[1]
    end
  end
  return record ~= nil
end

---@param self perch.search.Judge
---@param candidate perch.Individual
local function remember(self, candidate)
  local state, values, record = self.state, candidate.values or {}, {}
  if state.cache.width == 1 and #values > 0 then -- only now is it known how many values there are
    state.cache = cache.new(state.cache.limit, #values + 1)
  elseif #values > 0 and #values ~= state.cache.width - 1 then
    error(("the fitness gave %d numbers, and then %d"):format(state.cache.width - 1, #values), 0)
  end
  for index = 1, state.cache.width - 1 do
    record[index] = values[index] or NAN
  end
  table.insert(record, candidate.penalty or NAN)
  state.cache:put(candidate.key, record)
end

---Does the work for one of each group of equal candidates, unless the cache has the `needed` field.
---@param self perch.search.Judge
---@param candidates perch.Individual[]
---@param needed string
---@param work fun(fresh: perch.Individual[])
local function once_each(self, candidates, needed, work)
  local is_cached, firsts, fresh = self.state.cache.limit > 0, {}, {}
  for _, candidate in ipairs(candidates) do
    local name = is_cached and candidate.key or candidate
    if not firsts[name] and not (recall(self, candidate) and candidate[needed]) then
      table.insert(fresh, candidate)
    end
    firsts[name] = firsts[name] or candidate
  end
  work(fresh)
  for _, candidate in ipairs(fresh) do
    remember(self, candidate)
  end
  for _, candidate in ipairs(candidates) do
    local first = firsts[is_cached and candidate.key or candidate]
    candidate.penalty, candidate.values, candidate.fitness = first.penalty, first.values, first.fitness
  end
end

---Decodes those that have only a `z`, lets the game finish each level, and gives each candidate its `key`.
---@param self perch.search.Judge
---@param candidates perch.Individual[]
local function express(self, candidates)
  local settings, encoded, zs = self.settings, {}, {}
  for _, candidate in ipairs(candidates) do
    if subject_of(candidate) == nil then
      table.insert(encoded, candidate)
      table.insert(zs, candidate.z or error("a method's candidate needs a `level` or a `z`", 0))
    end
  end
  for index, level in ipairs(self.maker:decode(zs)) do
    encoded[index].level = level
  end
  for _, candidate in ipairs(candidates) do
    if settings.game and settings.game.finish then
      settings.game:finish(candidate.level, settings)
    end
    if settings.cache > 0 or settings.duplicates == false then
      local bytes = (settings.key or serial.pack)(subject_of(candidate))
      candidate.key = tonumber(digest.sha256(bytes):sub(1, 16), 16)
    end
  end
end

---Sets each candidate's `values` and `fitness`. Unless the method is lazy it sets the `penalty` first, and
---one above 0 spares the rest.
---@param candidates perch.Individual[]
---@param generation? integer for messages
function Judge:score(candidates, generation)
  self.generation = generation
  express(self, candidates)
  once_each(self, candidates, "key", function(fresh)
    penalise(self, self.lazy and {} or fresh)
    local measured = {}
    for _, candidate in ipairs(fresh) do
      if needs_values(self, candidate) then
        table.insert(measured, candidate)
      end
    end
    measure_all(self, measured)
  end)
end

---Sets the `penalty` of scored candidates.
---@param candidates perch.Individual[]
---@param quick? boolean
function Judge:examine(candidates, quick)
  local pending = {}
  for _, candidate in ipairs(candidates) do
    if not candidate.penalty then
      table.insert(pending, candidate)
    end
  end
  once_each(self, pending, "penalty", function(fresh)
    penalise(self, fresh, quick)
  end)
end

---@param settings table with `measures` and `cache`, and perhaps `penalties`, `in_turn`, `several` and `key`
---@param state table
---@param lazy? boolean
---@return perch.search.Judge
return function(settings, state, lazy)
  state.cache = state.cache or cache.new(settings.cache, 1)
  local self = { settings = settings, state = state, lazy = lazy, maker = maker.new(settings) }
  self.measures = load_all(settings.measures, "measure", settings.several)
  self.penalties = load_all(settings.penalties or {}, "penalty")
  return setmetatable(self, Judge)
end
