-- CMA-MAE against MAP-Elites, for an equal budget, on the sphere with a linear projection: the standard
-- benchmark of Fontaine and Nikolaidis. Fitness runs from 0 at the optimum to 100 at the far corner.
local perch = require "perch"

local LIMIT, OPTIMUM, WORST = 5.12, 2.048, 100
local EMITTERS, BATCH, SIGMA, CELLS = 15, 36, 0.5, 100

---@param x number[]
---@return number
local function sphere(x)
  local sum = 0
  for i = 1, #x do
    sum = sum + (x[i] - OPTIMUM) ^ 2
  end
  return WORST * sum / (#x * (LIMIT + OPTIMUM) ^ 2)
end

---The sum of some coordinates. One past the limit counts for little, so the extremes are hard to reach.
---@param name string
---@param first integer
---@param last integer
---@return perch.Axis
local function projection(name, first, last)
  local reach = LIMIT * (last - first + 1)
  ---@param x number[]
  ---@return number
  local function measure(x)
    local sum = 0
    for i = first, last do
      local value = x[i]
      sum = sum + (value >= -LIMIT and value <= LIMIT and value or LIMIT / value)
    end
    return sum
  end
  return { name = name, low = -reach, high = reach, cells = CELLS, measure = measure }
end

---@param x number[]
---@param random perch.Random
local function gaussian(x, random)
  local steps = random:normals(#x)
  for i = 1, #x do
    x[i] = x[i] + SIGMA * steps[i]
  end
end

---@param run perch.Run
---@param search function
---@param settings table
local function measure_search(run, search, settings)
  local size = run.parameters.size
  settings.axes = { projection("first half", 1, size // 2), projection("second half", size // 2 + 1, size) }
  settings.fitness, settings.ceiling, settings.cache = sphere, WORST, 0
  settings.iterations, settings.run = run.parameters.iterations, run
  local result = search(settings)
  local summary = result.archive:summary()
  run:figure(settings.name .. " evaluations", result.evaluations)
  run:figure(settings.name .. " coverage", summary.coverage)
  run:figure(settings.name .. " score", summary.score / CELLS ^ 2)
  run:heatmap(settings.name, result.archive:heatmap())
end

return {
  description = "CMA-MAE against MAP-Elites on the sphere benchmark",
  seed = 1,
  parameters = { size = 100, iterations = 1000 },
  run = function(run)
    local origin = {}
    for i = 1, run.parameters.size do
      origin[i] = 0.0
    end
    ---@param random perch.Random
    ---@return number[]
    local function near_origin(random)
      local x = table.move(origin, 1, #origin, 1, {})
      gaussian(x, random)
      return x
    end
    measure_search(run, perch.qd.map_elites, {
      name = "MAP-Elites",
      operators = { initialise = near_origin, mutation = gaussian },
      batch = EMITTERS * BATCH,
    })
    measure_search(run, perch.qd.cma_mae, {
      name = "CMA-MAE",
      mean = origin,
      sigma = SIGMA,
      emitters = EMITTERS,
      batch = BATCH,
    })
  end,
}
