-- CMA-ES ask and tell from Lua, at 61 dimensions and population 60.
local perch = require "perch"

local SIZE, POPULATION, GENERATIONS, ROUNDS = 61, 60, 200, 11
local PYCMA_MS = 4.0

-- Milliseconds a generation. The garbage that asking leaves is collected inside the measure.
local function round(seed)
  local random = perch.random.new(seed)
  local es = perch.cmaes.new { mean = random:normals(SIZE), lower = -5, upper = 5, population = POPULATION }
  local values, start = {}, perch.system.clock()
  for _ = 1, GENERATIONS do
    for i, x in ipairs(es:ask()) do
      values[i] = x[1] ^ 2 + x[2] ^ 2 + x[SIZE] ^ 2
    end
    es:tell(values)
  end
  return (perch.system.clock() - start) * 1000 / GENERATIONS
end

local times = {}
for seed = 1, ROUNDS do
  times[seed] = round(seed)
end
table.sort(times)
local median = times[(ROUNDS + 1) // 2]
print(("CMA-ES, %d dimensions, population %d: %.3f ms a generation"):format(SIZE, POPULATION, median))
print(("pycma: %.1f ms (quoted, not measured in this run); %.1fx"):format(PYCMA_MS, PYCMA_MS / median))
