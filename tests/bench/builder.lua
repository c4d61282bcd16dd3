-- build/perch run tests/bench/builder.lua: the builder, and the search for copies. Times are of the CPU.
local perch = require "perch"

local function median_seconds(work)
  local times = {}
  for run = 1, 3 do
    local began = os.clock()
    work()
    times[run] = os.clock() - began
  end
  table.sort(times)
  return times[2]
end

for _, verify in ipairs { false, true } do
  local seconds = median_seconds(function()
    assert(perch.builder.build_all(100, { verify = verify }))
  end)
  print(("builder, verify = %s: %.2f ms a level (IratusAves: 2800 ms)"):format(verify, seconds * 10))
end

local training = assert(perch.builder.build_all(10000, { verify = false }))
local samples = assert(perch.builder.build_all(1000, { verify = false, seed = 1 }))
local indexed = median_seconds(function()
  local index <close> = perch.measures.index(training)
  for _, level in ipairs(samples) do
    index:find(level)
  end
end)
local paired = median_seconds(function()
  for _, original in ipairs(training) do
    perch.measures.is_copy(samples[1], original)
  end
end)
local line = "copies, 1,000 against 10,000: %.2f s (pair by pair, scaled up: %.0f s)"
print(line:format(indexed, paired * #samples))
