local perch = require "perch"
local support = require "tests.support"

local corpus = support.folder()
for index = 1, 10 do
  local level = perch.level.new()
  for _ = 1, 2 do
    level:drop { type = "RectFat", x = index / 10 }
  end
  assert(level:save(("%s/%d.xml"):format(corpus, index)))
end

local function run(...)
  local folder, words = support.folder(), {}
  for _, setting in ipairs { "corpus=" .. corpus, "samples=3", "encoder_size=16", ... } do
    table.move({ "--set", setting }, 1, 2, #words + 1, words)
  end
  return support.perch("run", "recipes/baselines.lua", "-o", folder, table.unpack(words)), folder
end

describe("the comparison with the paper's baselines", function()
  it("gives both tables and a picture for all six methods", function()
    local outcome, folder = run("epochs=100", "iterations=2", "width=0.03", "batch=2")
    assert.equal(0, outcome.status, outcome.err)
    local diversity = support.read(folder .. "/table-diversity.csv")
    support.contains(diversity, "training,1503,11,1832,27")
    assert.equal(10, select(2, diversity:gsub("\n", "")))
    local stability = support.read(folder .. "/table-stability.csv")
    support.contains(stability, "proposed,96,100")
    support.contains(outcome.out, "proposed: % copies: 100")
    for name in ("proposed no-embedding char-dense char-sparse image-dense image-sparse"):gmatch "%S+" do
      support.contains(stability, "\n" .. name .. ",")
      support.contains(outcome.out, name .. ": % stable after a round trip: 100")
      assert.equal("file", perch.system.kind(("%s/%s.png"):format(folder, name)))
    end
  end)

  it("names its methods when given another", function()
    local outcome = run "methods=proposed,gan"
    assert.are_not.equal(0, outcome.status)
    support.contains(outcome.err, "unknown method 'gan'; choose from proposed, no-embedding")
  end)
end)
