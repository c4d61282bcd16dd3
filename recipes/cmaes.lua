-- Evaluations that CMA-ES needs to reach 1e-8 on five standard functions, beside pycma 4.4's medians.
local perch = require "perch"

local SIZE = 20

---A sum of squares in which coordinate i counts `weight(i)` times.
---@param weight fun(i: integer): number
---@return fun(x: number[]): number
local function quadratic(weight)
  return function(x)
    local sum = 0
    for i = 1, SIZE do
      sum = sum + weight(i) * x[i] ^ 2
    end
    return sum
  end
end

---@param x number[]
---@return number
local function rosenbrock(x)
  local sum = 0
  for i = 1, SIZE - 1 do
    sum = sum + 100 * (x[i] ^ 2 - x[i + 1]) ^ 2 + (1 - x[i]) ^ 2
  end
  return sum
end

---@param i integer
---@return number
local function ellipsoid_weight(i)
  return 1e6 ^ ((i - 1) / (SIZE - 1))
end

local problems = {
  { name = "sphere", pycma = 2496, start = 1, f = quadratic(function() return 1 end) },
  { name = "ellipsoid", pycma = 12600, start = 1, f = quadratic(ellipsoid_weight) },
  { name = "cigar", pycma = 8064, start = 1, f = quadratic(function(i) return i == 1 and 1 or 1e6 end) },
  { name = "tablet", pycma = 7368, start = 1, f = quadratic(function(i) return i == 1 and 1e6 or 1 end) },
  { name = "rosenbrock", pycma = 16068, start = 0, f = rosenbrock },
}

---A run that ends in a local minimum counts as endless.
---@param problem table
---@param seed integer
---@return number
local function evaluations(problem, seed)
  local mean = {}
  for i = 1, SIZE do
    mean[i] = problem.start
  end
  local es = perch.cmaes.new { mean = mean, sigma = 0.5, target = 1e-8, seed = seed }
  repeat
    local values = {}
    for i, x in ipairs(es:ask()) do
      values[i] = problem.f(x)
    end
    es:tell(values)
  until es:stopped()
  return es:stopped() == "target" and es:state().evaluations or math.huge
end

return {
  description = "CMA-ES on five functions in 20 dimensions, beside pycma 4.4",
  seed = 1,
  parameters = { trials = 31 },
  run = function(run)
    local random, rows = perch.random.new(run.seed), {}
    for _, problem in ipairs(problems) do
      local counts = {}
      for trial = 1, run.parameters.trials do
        counts[trial] = evaluations(problem, random:seed())
      end
      table.sort(counts)
      local median = counts[(#counts + 1) // 2]
      run:figure(problem.name .. " median", median)
      run:figure(problem.name .. " over pycma", median / problem.pycma)
      rows[#rows + 1] = { problem.name, median, problem.pycma }
    end
    run:table("evaluations", { columns = { "function", "Perch", "pycma 4.4" }, rows = rows })
  end,
}
