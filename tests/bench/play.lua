-- Finding wins beside the release, as whole commands on the same cores.
local bench = require "tests.bench.support.bench"
local support = require "tests.support"

local LEVELS = 100

---@param program string
---@param corpus string
---@return number seconds
---@return integer wins
local function time_solve(program, corpus)
  local output
  local seconds = bench.seconds(function()
    output = support.shell(("%s solve --json %s"):format(program, corpus)).out
  end)
  return seconds, select(2, output:gsub('"solved":true', ""))
end

---@param program string
---@param options string
---@return number seconds a level
local function time_generate(program, options)
  local command = ("%s generate -n %d --solvable %s -o %s"):format(program, LEVELS, options, support.folder())
  return bench.seconds(function()
    bench.shell(command)
  end) / LEVELS
end

local corpus, release = support.shared "corpus", { name = "the release", factor = 3 }
if corpus then
  local seconds, wins = time_solve(bench.program, corpus)
  local released_wins
  if bench.release then
    release.value, released_wins = time_solve(bench.release, corpus)
  end
  bench.beside("solve on the corpus", "%.1f s", seconds, release)
  local target = released_wins and ("the release's %d"):format(released_wins)
  bench.report("its wins", tostring(wins), target, wins >= (released_wins or 0))
else
  bench.skip("solve", "the corpus is absent")
end

release.value = bench.release and time_generate(bench.release, "")
bench.beside("generate --solvable", "%.3f s a level", time_generate(bench.program, ""), release)
local same_model = time_generate(bench.program, "--model models/levels.safetensors")
bench.beside("the same with the release's model", "%.3f s a level", same_model, release)
