-- CMA-ES ask and tell from Lua, at 61 dimensions and population 60.
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local SIZE, POPULATION, GENERATIONS, ROUNDS = 61, 60, 200, 11

-- Milliseconds a generation. The garbage that asking leaves is collected inside the measure.
local function round(seed, bound)
  local random = perch.random.new(seed)
  local mean = random:normals(SIZE)
  local es = perch.cmaes.new { mean = mean, lower = bound and -bound, upper = bound, population = POPULATION }
  local values, start = {}, perch.system.clock()
  for _ = 1, GENERATIONS do
    for i, x in ipairs(es:ask()) do
      values[i] = x[1] ^ 2 + x[2] ^ 2 + x[SIZE] ^ 2
    end
    es:tell(values)
  end
  return (perch.system.clock() - start) * 1000 / GENERATIONS
end

local has_pycma = bench.python_has "cma"
if not has_pycma then
  bench.skip("pycma", "Python does not find the module cma")
end

for _, case in ipairs { { name = "within bounds", bound = 5 }, { name = "without bounds" } } do
  local times, baseline = {}, { factor = 10 }
  for seed = 1, ROUNDS do
    times[seed] = round(seed, case.bound)
  end
  if has_pycma then
    local command = "OPENBLAS_NUM_THREADS=1 %s tests/bench/support/pycma.py %d %d %d 3 %s"
    local output = bench.shell(command:format(bench.python, SIZE, POPULATION, GENERATIONS, case.bound or ""))
    local version, milliseconds = output:match "(%S+) (%S+)%s*$"
    baseline.name, baseline.value = "pycma " .. version, tonumber(milliseconds)
  end
  local name = ("CMA-ES, %d dimensions, population %d, %s"):format(SIZE, POPULATION, case.name)
  bench.beside(name, "%.3f ms a generation", bench.median(times), baseline)
end
