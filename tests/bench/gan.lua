-- A training step of the tile GAN at several widths, beside the same networks in PyTorch on the same cores.
-- Only the matrix products count as operations, but all of the time does.
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local CASES = { { width = 0.125, rounds = 101 }, { width = 0.25, rounds = 51 }, { width = 1, rounds = 11 } }

-- PyTorch at its best: freed memory is kept, and OpenBLAS is told of a processor that it may not recognise.
local cores = perch.system.jobs()
local TUNING = "MALLOC_TRIM_THRESHOLD_=4000000000 MALLOC_MMAP_THRESHOLD_=1000000000 OMP_NUM_THREADS=" .. cores
  .. (perch.system.instructions:find "512" and " OPENBLAS_CORETYPE=SkylakeX" or "")

local zelda, grids = perch.tiles.game "zelda", {}
for index, level in ipairs(assert(zelda:load_all "models/zelda")) do
  grids[index] = level.cells
end

---@param width number
---@param weights integer of Perch's generator
---@return { name: string, value: number?, factor: number }
local function time_pytorch(width, weights)
  local best = { factor = 2 }
  for _, threads in ipairs { 1, cores } do
    local command = ("%s OPENBLAS_NUM_THREADS=%d %s tests/bench/support/torch_gan.py %s %d")
      :format(TUNING, threads, bench.python, width, #zelda.alphabet)
    local count, milliseconds, form = bench.shell(command):match "(%d+)\t(%S+)\t([^\n]+)"
    assert(math.abs(count / weights - 1) < 0.01, "the networks differ") -- Perch counts running statistics too
    if tonumber(milliseconds) < (best.value or math.huge) then
      best.name, best.value = ("PyTorch (%s)"):format(form), tonumber(milliseconds)
    end
  end
  return best
end

local has_torch = bench.python_has "torch"
if not has_torch then
  bench.skip("PyTorch", "python3-torch is not installed")
end
for _, case in ipairs(CASES) do
  local network <close> =
    perch.gan.new { alphabet = zelda.alphabet, rows = 12, columns = 16, width = case.width }
  -- At a rate of 0 no sample passes the hinge, so none is spared its backward pass.
  local lesson = { iterations = 1, diversity = 50, generator_rate = 0, discriminator_rate = 0 }
  local operations
  local seconds = bench.median_seconds(case.rounds, function()
    operations = network:train(grids, lesson).operations
  end)
  local name = ("width %s, at %.0f GFLOP/s"):format(case.width, operations / seconds / 1e9)
  local baseline = has_torch and time_pytorch(case.width, network:info().weights) or {}
  bench.beside(name, "%.1f ms", 1000 * seconds, baseline)
end
