local perch = require "perch"
local support = require "tests.support"

local model = assert(perch.model.load())

describe("generate.levels", function()
  it("gives levels that stand, have pigs and birds, and differ", function()
    local result = perch.generate.levels { count = 6, pigs = { 4, 5 }, forbidden = { "stone" } }
    local summary = perch.measures.summarise(result.levels)
    assert.same({ 6, 1, 0 }, { summary.count, summary.stable, summary.duplicates })
    for _, level in ipairs(result.levels) do
      local pigs = level:count { kind = "pig" }
      assert.is_true(pigs == 4 or pigs == 5)
      assert.equal(0, level:count { material = "stone" })
      assert.is_true(#level:birds() >= 2)
    end
  end)

  it("accounts for every candidate, and gives the same first levels however many are asked for", function()
    local few = perch.generate.levels { model = model, count = 2, guided = false }
    local more = perch.generate.levels { model = model, count = 12, guided = false }
    assert.equal(few.levels[2]:xml(), more.levels[2]:xml())
    local rejected = 0
    for _, count in pairs(more.rejected) do
      rejected = rejected + count
    end
    assert.is_true(rejected > 0)
    assert.equal(more.candidates, 12 + rejected)
  end)

  it("gives levels with shots that win them", function()
    local result = perch.generate.levels { model = model, count = 1, pigs = { 1, 2 }, solvable = true }
    assert.is_true(perch.play.replay(result.levels[1], result.shots[1]).solved)
  end)

  it("keeps raw samples as they are", function()
    local result = perch.generate.levels { model = model, count = 3, raw = true, seed = 4 }
    assert.equal(model:sample(3, { seed = 4 })[3]:xml(), result.levels[3]:xml())
  end)

  it("leaves out copies of the levels that it is told about", function()
    local first = perch.generate.levels { model = model, count = 1 }.levels
    local result = perch.generate.levels { model = model, count = 1, unlike = perch.measures.index(first) }
    assert.equal(1, result.rejected["copied another"])
  end)

  it("gives up on a request that cannot be met, and says why", function()
    local result = perch.generate.levels { forbidden = { "wood", "ice", "stone" }, patience = 9 }
    assert.same({}, result.levels)
    assert.equal("9 had no blocks", perch.generate.describe_rejections(result))
    support.contains(result.shortfall, "rejected")
    result = perch.generate.levels { model = model, pigs = { 500, 600 }, count = 2, seconds = 0 }
    assert.equal("the time ran out", result.shortfall)
  end)
end)

describe("a competition request", function()
  local function read(text)
    return perch.competition.read(support.file("parameters.txt", text))
  end
  local TEXT = "2\nwood RectBig,ice Circle\n3,5\n30\n\n3\n\n1,2\n0.5\n"
  local REQUESTS = {
    { count = 2, forbidden = { "wood RectBig", "ice Circle" }, pigs = { 3, 5 }, minutes = 30, first = 4 },
    { count = 3, forbidden = {}, pigs = { 1, 2 }, minutes = 0.5, first = 6 },
  }

  for form, text in pairs {
    ["as given"] = TEXT,
    ["with CRLF"] = TEXT:gsub("\n", "\r\n"),
    ["with CR"] = TEXT:gsub("\n", "\r"),
    ["with a byte-order mark"] = "\239\187\191" .. TEXT,
    ["in UTF-16"] = "\255\254" .. TEXT:gsub(".", "%0\0"),
    ["with no final newline"] = TEXT:sub(1, -2),
    ["with blank lines and spaces"] = "\n" .. TEXT:gsub("\n", " \n\n "):gsub(",", " , "),
    ["in capitals"] = TEXT:upper(),
    ["with a decimal comma"] = TEXT:gsub("0%.5", "0,5"),
  } do
    it("is read " .. form, function()
      assert.same(REQUESTS, read(text))
    end)
  end

  for text, message in pairs {
    ["two\n"] = "parameters.txt:1: expected the number of levels",
    ["2\nwood RectBog\n"] = "parameters.txt:2: unknown block 'RectBog'",
    ["2\n\n5,3\n1\n"] = "parameters.txt:3: expected the least and the most pigs",
    ["2\n\n3,5\n"] = "parameters.txt:3: the file ends before the time limit",
    [""] = "parameters.txt:1: the file ends before the number of levels",
  } do
    it("is refused with " .. message, function()
      support.contains(select(2, read(text)), message)
    end)
  end
end)
