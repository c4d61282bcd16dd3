-- A simulation-heavy fitness script on one job and on every core: build/perch run tests/bench/workers.lua
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local ROUNDS, LEVELS = 5, 60

local SCRIPT = [[
local perch = require "perch"
return function(level)
  local motion = 0
  for _, piece in ipairs(perch.physics.settle(level).pieces) do
    motion = motion + piece.mean_speed
  end
  return motion + math.random() / 1000
end
]]

---@param random perch.Random
---@return perch.Level
local function heap(random)
  local level = perch.level.new()
  for _ = 1, 20 do
    level:drop { type = random:pick { "RectMedium", "RectFat", "SquareHole" }, x = random:uniform(0, 5) }
  end
  return level
end

local random, levels = perch.random.new(1), {}
for index = 1, LEVELS do
  levels[index] = heap(random)
end

local path = os.tmpname()
assert(perch.system.write(path, SCRIPT))
local fitness = perch.fitness.load(path)
os.remove(path)

local cores = perch.system.jobs()
local seconds, results = { {}, {} }, {}
for round = 1, ROUNDS do
  for side, jobs in ipairs { 1, cores } do
    perch.system.jobs(jobs)
    local started = perch.system.clock()
    results[side] = perch.json.encode(fitness:evaluate(levels))
    seconds[side][round] = perch.system.clock() - started
  end
  assert(results[1] == results[2], "the results depend on the number of jobs")
end

local one, all = 1000 * bench.median(seconds[1]) / LEVELS, 1000 * bench.median(seconds[2]) / LEVELS
local baseline = { name = "1 job", value = cores > 1 and one or nil, factor = 1.7 }
bench.beside(("fitness script, %d jobs, the same results"):format(cores), "%.2f ms a level", all, baseline)
