-- Training the tile GAN on one core, at several widths. Only the matrix products count as operations, but all
-- of the CPU time does.
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local CASES, ROUNDS = { { 0.125, 20 }, { 0.25, 5 }, { 1, 1 } }, 3

local zelda, grids = perch.tiles.game "zelda", {}
for index, level in ipairs(assert(zelda:load_all "models/zelda")) do
  grids[index] = level.cells
end

perch.system.jobs(1)
for _, case in ipairs(CASES) do
  local width, iterations, operations = case[1], case[2], nil
  local network <close> = perch.gan.new { alphabet = zelda.alphabet, rows = 12, columns = 16, width = width }
  -- At a rate of 0 no sample passes the hinge, so none is spared its backward pass.
  local lesson = { iterations = iterations, diversity = 50, generator_rate = 0, discriminator_rate = 0 }
  local times = {}
  for round = 1, ROUNDS do
    local began = os.clock()
    operations = network:train(grids, lesson).operations
    times[round] = os.clock() - began
  end
  local seconds = bench.median(times)
  local milliseconds, rate = 1000 * seconds / iterations, operations / seconds / 1e9
  bench.report("width " .. width, ("%.1f ms of CPU an iteration, %.0f GFLOP/s"):format(milliseconds, rate))
end
