-- Pig evolution over (alpha, beta) as the paper runs it: plain decoding, and no simulation. It needs a model
-- of the paper's size: that in PERCH_BENCH_MODEL, or one that it trains on the corpus once and keeps.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local ROUNDS = 3

local path = os.getenv "PERCH_BENCH_MODEL" or support.build .. "/bench-corpus.safetensors"
if not perch.system.kind(path) then
  local corpus = support.shared "corpus"
  if not corpus then
    return bench.skip("pig evolution", "the corpus is absent")
  end
  print("training " .. path .. ", which takes some minutes")
  io.stdout:flush()
  local command = "%s train %s --set mixing=false --resume -o %s"
  bench.shell(command:format(bench.program, corpus, support.quote(path)))
end

local times, pigs = {}, {}
for seed = 1, ROUNDS do
  times[seed] = bench.seconds(function()
    local history = perch.evolve.run({
      model = path,
      fitness = "scripts/objectives/pigs.lua",
      space = "distribution",
      decoding = { guided = false },
      penalties = {},
      seed = seed,
    }).history
    assert(#history == 100, "the search stopped early, so its time is not that of 100 generations")
    pigs[seed] = -history[#history].mean
  end)
end
bench.under("pig evolution, 100 generations x 60 x 30 decodes", bench.median(times), "s", 45)
bench.report("mean pigs in its last generation", ("%.1f"):format(bench.median(pigs)))
