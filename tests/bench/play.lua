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

---@param command string
---@return number seconds
local function seconds_a_level(command)
  return bench.seconds(function()
    bench.shell(command)
  end) / LEVELS
end

---The release writes no report, whose replays are simulated whole.
---@param program string
local function time_generate(program)
  return seconds_a_level(("%s generate -n %d --solvable -o %s"):format(program, LEVELS, support.folder()))
end

local PROVING = support.file("proving.lua", ([[
  local model = perch.model.load "models/levels.safetensors"
  assert(#perch.generate.levels { model = model, count = %d, solvable = true }.levels == %d)
]]):format(LEVELS, LEVELS))

---@param program string
local function time_proving(program)
  return seconds_a_level(("%s run %s"):format(program, PROVING))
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

release.value = bench.release and time_generate(bench.release)
bench.beside("generate --solvable, with its report", "%.3f s a level", time_generate(bench.program), release)
release.value = bench.release and time_proving(bench.release)
bench.beside("from Lua, both with one model", "%.3f s a level", time_proving(bench.program), release)
