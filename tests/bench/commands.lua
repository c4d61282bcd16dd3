-- Whole commands, from the start of the process to the last file written.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

---Each round has a seed of its own, since the number of candidates varies with it.
---@param count integer
---@param rounds integer
---@return number seconds
local function time_generate(count, rounds)
  local folder, seed = support.folder(), 0
  return bench.median_seconds(rounds, function()
    seed = seed + 1
    bench.shell(("%s generate -n %d --seed %d -o %s/%d"):format(bench.program, count, seed, folder, seed))
  end)
end

if perch.system.kind(perch.model.shipped) then
  bench.under("start, load the shipped model, write one checked level", time_generate(1, 15), "s", 0.3)
  bench.under("generate -n 100", time_generate(100, 3), "s", 10)
else
  bench.skip("generate", "the shipped model is absent")
end

local corpus = support.shared "corpus"
if corpus then
  local command = ("train %s --epochs 20 -o %s/model.safetensors"):format(corpus, support.folder())
  bench.under("train on the corpus, with checkpoints, at the peak", bench.peak_memory(command), "MB", 500)
else
  bench.skip("train", "the corpus is absent")
end
