-- NSGA-II on ZDT1 and ZDT2, whose fronts are known: f2 = 1 - sqrt(f1), and f2 = 1 - f1^2.
local perch = require "perch"

local SIZE, SAMPLES = 30, 1000

---@param x number[]
---@return number
local function first_objective(x)
  return x[1]
end

---@param power number
---@return fun(x: number[]): number
local function second_objective(power)
  return function(x)
    local g = 1
    for i = 2, SIZE do
      g = g + 9 * x[i] / (SIZE - 1)
    end
    return g * (1 - (x[1] / g) ^ power)
  end
end

---The mean distance from each point to the nearest of the others.
---@param points number[][]
---@param others number[][]
---@return number
local function mean_distance(points, others)
  local sum = 0
  for _, a in ipairs(points) do
    local least = math.huge
    for _, b in ipairs(others) do
      least = math.min(least, (a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2)
    end
    sum = sum + math.sqrt(least)
  end
  return sum / #points
end

---@param run perch.Run
---@param name string
---@param power number
local function solve(run, name, power)
  local result = perch.ga.nsga2 {
    operators = perch.ga.operators(run:input "scripts/operators/vector.lua", { size = SIZE }),
    objectives = { first_objective, second_objective(power) },
    population = run.parameters.population,
    generations = run.parameters.generations,
    duplicates = true,
    cache = 0,
    run = run,
    name = name,
  }
  local found, known = {}, {}
  for index, individual in ipairs(result.front) do
    found[index] = individual.values
  end
  for index = 0, SAMPLES do
    known[index + 1] = { index / SAMPLES, 1 - (index / SAMPLES) ^ power }
  end
  run:figure(name .. " distance to the front", mean_distance(found, known))
  run:figure(name .. " distance from the front", mean_distance(known, found))
  run:front(name, { labels = { "f1", "f2" }, points = found })
end

return {
  description = "NSGA-II on the ZDT1 and ZDT2 benchmarks",
  seed = 1,
  parameters = { population = 100, generations = 250 },
  run = function(run)
    solve(run, "ZDT1", 0.5)
    solve(run, "ZDT2", 2)
  end,
}
