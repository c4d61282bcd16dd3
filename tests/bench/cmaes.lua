-- CMA-ES ask and tell from Lua, at 61 dimensions and population 60.
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local SIZE, POPULATION, GENERATIONS, ROUNDS = 61, 60, 200, 11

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
local baseline = { factor = 10 }
if bench.python_has "cma" then
  local command = "OPENBLAS_NUM_THREADS=1 %s tests/bench/support/pycma.py %d %d %d 5"
  local output = bench.shell(command:format(bench.python, SIZE, POPULATION, GENERATIONS))
  local version, milliseconds = output:match "(%S+) (%S+)%s*$"
  baseline.name, baseline.value = "pycma " .. version, tonumber(milliseconds)
else
  bench.skip("pycma", "Python does not find the module cma")
end
local name = ("CMA-ES, %d dimensions, population %d"):format(SIZE, POPULATION)
bench.beside(name, "%.3f ms a generation", bench.median(times), baseline)
