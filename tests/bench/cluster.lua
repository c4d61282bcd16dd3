-- Searches that play their levels, on one job and on two MPI ranks of one job. Each runs as `cluster.lua
-- WORD...`, which is that command, and then prints how long its ranks shared work.
local bench = require "tests.bench.support.bench"
local cluster = require "perch.workers.cluster"
local support = require "tests.support"

local SEARCH = "evolve --fitness scripts/objectives/difficulty.lua --jobs 1 --seed 1"
  .. " --method %s --generations %d"
local CASES = { { "latent", 6 }, { "build", 4 } }

if ... then
  local serve, shared = cluster.serve, 0
  function cluster.serve(own, requests)
    local report
    shared = shared + bench.seconds(function()
      report = serve(own, requests)
    end)
    return report
  end
  assert(require "perch.cli" { ... } == 0)
  return print(("shared %f"):format(shared))
end

local mpirun = support.mpirun(2, 600)
if not mpirun then
  return bench.skip("two ranks", "Open MPI is missing")
end

---@return number seconds from the start of the launcher
---@return number shared
---@return string folder
local function time_search(launcher, case)
  local folder, output = support.folder(), nil
  local seconds = bench.seconds(function()
    local words = SEARCH:format(table.unpack(case))
    output = bench.shell(("%s%s run %s -- %s -o %s"):format(launcher, bench.program, arg[0], words, folder))
  end)
  return seconds, tonumber(output:match "shared (%S+)"), folder
end

for _, case in ipairs(CASES) do
  local alone, _, expected = time_search("", case)
  local together, shared, folder = time_search(mpirun, case)
  bench.shell(("diff -r %s %s"):format(expected, folder))
  local baseline = { name = "one job", value = alone, factor = 1.7 }
  bench.beside(case[1] .. " on two ranks, the same bytes", "%.1f s", together, baseline)
  -- By Amdahl's law, n ranks are at least half busy while n - 1 is at most 1 over the serial share.
  local share = (together - shared) / alone
  local figure = ("%.1f%%, so %d ranks would be half busy"):format(100 * share, 1 + 1 // share)
  bench.report(case[1] .. ", left on the first rank", figure)
end
