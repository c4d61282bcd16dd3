---Ranking, replacing and describing a population.
local selection = require "perch.selection"

local population = {}

local NAN = 0 / 0

---@param individuals perch.Individual[]
---@param field string
---@param absent any stands for the field of one that was not measured
---@return any[]
local function column(individuals, field, absent)
  local values = {}
  for index, individual in ipairs(individuals) do
    values[index] = individual[field] or absent
  end
  return values
end

---@type table<string, perch.Ranking>
population.rankings = {
  penalty = function(individuals)
    return selection.by_penalty(column(individuals, "fitness", NAN), column(individuals, "penalty"))
  end,
  stochastic = function(individuals, random)
    return selection.stochastic(column(individuals, "fitness", NAN), column(individuals, "penalty"), random)
  end,
}

---The ranking of NSGA-II. It also sets each individual's `front`.
---@param individuals perch.Individual[]
---@return integer[] order
function population.pareto(individuals)
  local unknown = { NAN }
  for _, individual in ipairs(individuals) do
    for index = #unknown + 1, individual.values and #individual.values or 0 do
      unknown[index] = NAN
    end
  end
  local values = column(individuals, "values", unknown)
  local order, fronts = selection.pareto(values, column(individuals, "penalty"))
  for index, individual in ipairs(individuals) do
    individual.front = fronts[index]
  end
  return order
end

---@param individuals perch.Individual[]
---@param order integer[]
---@return perch.Individual[]
local function arrange(individuals, order)
  for place, index in ipairs(order) do
    order[place] = individuals[index]
  end
  return order
end

---@param individuals perch.Individual[] scored
---@return perch.Individual[] ranked by the first objective, whatever their penalties
function population.by_fitness(individuals)
  return arrange(individuals, selection.by_penalty(column(individuals, "fitness")))
end

---@param individuals perch.Individual[] scored
---@return perch.Individual[] ranked by every objective
function population.by_values(individuals)
  if individuals[1] and #individuals[1].values > 1 then
    return arrange(individuals, selection.pareto(column(individuals, "values")))
  end
  return population.by_fitness(individuals)
end

---Numbers for CMA-ES, in which one with a penalty ranks behind all others, whatever the scale of the values.
---@param values number[] one for each individual; changed in place
---@param individuals perch.Individual[]
---@return number[] values
function population.put_penalised_behind(values, individuals)
  local worst
  for _, value in ipairs(values) do
    worst = math.abs(value) < math.huge and math.max(worst or value, value) or worst
  end
  worst = worst or 0
  for place, index in ipairs(selection.by_penalty(values, column(individuals, "penalty", 0))) do
    if (individuals[index].penalty or 0) > 0 then
      values[index] = worst + (1 + math.abs(worst)) * place / #values
    end
  end
  return values
end

---@param individual perch.Individual
---@param target? number
---@return boolean
function population.reaches(individual, target)
  return target ~= nil and math.max(table.unpack(individual.values)) <= target
end

---@param a number
---@param b number
---@return boolean
local function is_lower(a, b)
  return a < b or (b ~= b and a == a)
end

---By a lower penalty, or else by being better in some value and worse in none.
---@param a perch.Individual
---@param b perch.Individual
---@return boolean
function population.beats(a, b)
  if a.penalty ~= b.penalty or not a.values then
    return a.penalty < b.penalty
  end
  local better = false
  for index, value in ipairs(a.values) do
    if is_lower(b.values[index], value) then
      return false
    end
    better = better or is_lower(value, b.values[index])
  end
  return better
end

---The best of the old and the new, in order. The old win ties.
---@param old perch.Individual[]
---@param children perch.Individual[]
---@param settings { population: integer, duplicates: boolean, ranking: perch.Ranking }
---@param random perch.Random
---@return perch.Individual[] survivors
---@return boolean changed whether a child is among them
function population.replace(old, children, settings, random)
  local all, present = {}, {}
  for _, list in ipairs { old, children } do
    for _, individual in ipairs(list) do
      if settings.duplicates or not present[individual.key] then
        all[#all + 1] = individual
        present[individual.key or 0] = true
      end
    end
  end
  local order, survivors, changed = settings.ranking(all, random), {}, false
  for place = 1, math.min(settings.population, #all) do
    survivors[place] = type(order) == "table" and all[order[place]]
      or error(("a ranking must list the individuals' indices; place %d has none"):format(place), 0)
    changed = changed or order[place] > #old
  end
  return survivors, changed
end

---Shannon's, in bits, of the scores rounded to three digits.
---@param scores number[]
---@return number
local function entropy(scores)
  local counts, places, bits = {}, {}, 0.0
  for _, score in ipairs(scores) do
    local rounded = ("%.2e"):format(score)
    places[rounded] = places[rounded] or #counts + 1
    counts[places[rounded]] = (counts[places[rounded]] or 0) + 1
  end
  for _, count in ipairs(counts) do
    bits = bits + count / #scores * math.log(#scores / count, 2)
  end
  return bits
end

---The log's row. One with a penalty scores that much above the worst fitness measured so far.
---@param individuals perch.Individual[]
---@param worst_measured number
---@param row table gets the figures
---@return table<string, number> row
function population.describe(individuals, worst_measured, row)
  local scores, best, worst, sum, feasible = {}, math.huge, -math.huge, 0, 0
  for _, individual in ipairs(individuals) do
    local score = individual.penalty > 0 and worst_measured + individual.penalty or individual.fitness
    feasible = feasible + (individual.penalty == 0 and 1 or 0)
    if math.abs(score) < math.huge then
      scores[#scores + 1] = score
      best, worst, sum = math.min(best, score), math.max(worst, score), sum + score
    end
  end
  row.entropy, row.feasible = entropy(scores), feasible / #individuals
  if #scores > 0 then
    row.best, row.mean, row.worst = best, sum / #scores, worst
  end
  return row
end

return population
