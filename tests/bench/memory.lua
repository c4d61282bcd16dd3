-- Resident memory over 1,000 generations of evolution, with a log and checkpoints. To keep it short,
-- decoding is plain, and only the best level of each generation is simulated.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local GENERATIONS, WINDOW, MOST_GROWTH = 1000, 200, 1.1

local megabytes = {}
local function evolve(run)
  local evolution = perch.evolve.run {
    -- Levels stay of one size, and the search never stagnates, so it does not end early.
    fitness = function(level)
      return math.abs(#level - 50) / 10 + math.random() - #megabytes
    end,
    generations = GENERATIONS,
    decoding = { guided = false },
    penalties = {},
    run = run,
    on_generation = function(_, best)
      perch.physics.stands(best.level)
      megabytes[#megabytes + 1] = support.read("/proc/self/status"):match "VmRSS:%s*(%d+)" * 1024 / 1e6
    end,
  }
  assert(#megabytes == GENERATIONS, ("stopped by %s after %d"):format(evolution.stopped, #megabytes))
end
perch.recipe.execute({ name = "memory", run = evolve }, { folder = support.folder() .. "/run" })

-- The first generations fill the caches, and the collector makes memory rise and fall, so compare peaks.
local early = math.max(table.unpack(megabytes, WINDOW + 1, 2 * WINDOW))
local late = math.max(table.unpack(megabytes, GENERATIONS - WINDOW + 1))
local figure = ("%.0f MB at most in generations 201 to 400, and %.0f MB in 801 to 1,000"):format(early, late)
bench.report("evolution's memory", figure, "flat to 10%", late <= MOST_GROWTH * early)
