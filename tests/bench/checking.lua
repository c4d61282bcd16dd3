-- Checking the corpus, beside a plain one-thread loop over Box2D 2.4. It needs c++ and libbox2d-dev.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local plain = require "tests.bench.support.plain_box2d"
local support = require "tests.support"

local ROUNDS = 3

local corpus = support.shared "corpus"
if not corpus then
  return bench.skip("checking", "the corpus of docs/data.md is absent")
end

local levels = assert(perch.files.load_levels(corpus))
local times = { plain = {}, all = {}, one = {}, command = {} }
for round = 1, ROUNDS do
  times.plain[round] = plain.run(levels)
  for _, name in ipairs { "one", "all" } do
    perch.system.jobs(name == "one" and 1 or 0)
    times[name][round] = bench.seconds(function()
      perch.physics.stands_all(levels)
    end)
  end
  times.command[round] = bench.seconds(function()
    assert(support.shell(("%s check %s"):format(bench.program, corpus)).status <= 1)
  end)
end

---@param name string
---@return number milliseconds a level
local function median(name)
  return bench.median(times[name]) * 1000 / #levels
end

local factor = perch.physics.solver:find "^Box2D 3" and 10 or 2
local baseline = { name = "plain Box2D 2.4", value = median "plain", factor = factor }
bench.beside("checking the corpus", "%.2f ms a level", median "all", baseline)
bench.beside("perch check, with starting and reading", "%.2f ms a level", median "command", baseline)
bench.report("on one thread", ("%.2f ms a level; %.1fx"):format(median "one", baseline.value / median "one"))

local recordings, stood = support.recordings()

---@param verdicts boolean[]
---@return integer
local function agreement(verdicts)
  local count = 0
  for index, verdict in ipairs(verdicts) do
    if verdict == stood[index] then
      count = count + 1
    end
  end
  return count
end

local own = agreement(perch.physics.stands_all(recordings))
local theirs = agreement(select(2, plain.run(recordings)))
local figure = ("%d of %d; plain Box2D 2.4 %d"):format(own, #recordings, theirs)
bench.report("agreement with the recordings", figure, "no lower", own >= theirs)
