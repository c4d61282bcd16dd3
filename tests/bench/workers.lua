-- A simulation-heavy fitness script on one job and on every core: build/perch run tests/bench/workers.lua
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

table.sort(seconds[1])
table.sort(seconds[2])
local one, all = seconds[1][(ROUNDS + 1) // 2], seconds[2][(ROUNDS + 1) // 2]
print(("fitness script, 1 job:  %.2f ms a level"):format(1000 * one / LEVELS))
print(("fitness script, %d jobs: %.2f ms a level, with the same results"):format(cores, 1000 * all / LEVELS))
print(("speed-up: %.2fx (target: 1.7x on 2 cores)"):format(one / all))
