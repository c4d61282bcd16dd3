-- Whole commands, from the start of the process to the last file written.
local bench = require "tests.bench.support.bench"
local support = require "tests.support"

---Each round has a seed of its own, since the number of candidates varies with it.
---@param program string
---@param count integer
---@param rounds integer
---@return number seconds
local function time_generate(program, count, rounds)
  local folder, seed = support.folder(), 0
  return bench.median_seconds(rounds, function()
    seed = seed + 1
    bench.shell(("%s generate -n %d --seed %d -o %s/%d"):format(program, count, seed, folder, seed))
  end)
end

bench.under("start, load a model, write a checked level", time_generate(bench.program, 1, 15), "s", 0.15)
local release = { name = "the release", value = bench.release and time_generate(bench.release, 100, 5) }
release.factor = 1 / 1.5
bench.beside("generate -n 100", "%.2f s", time_generate(bench.program, 100, 5), release)

local quickstart = support.read("scripts/quickstart.sh"):match "\nbuild/perch (evolve .-) %-o"
bench.under("the quickstart's search, with its wins", bench.seconds(function()
  bench.shell(("%s %s -o %s"):format(bench.program, quickstart, support.folder()))
end), "s", 15)

local corpus = support.shared "corpus"
if corpus then
  local command = ("train %s --epochs 20 -o %s/model.safetensors"):format(corpus, support.folder())
  bench.under("train on the corpus, with checkpoints, at the peak", bench.peak_memory(command), "MB", 500)
else
  bench.skip("train", "the corpus is absent")
end
