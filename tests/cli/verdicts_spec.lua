local perch = require "perch"
local support = require "tests.support"

local PIG, PLANK = { type = "BasicSmall", x = 3, y = -3.26 }, { type = "RectBig", x = 6, y = -3.375 }

local function save(folder, name, pieces, birds)
  local path = folder .. "/" .. name
  assert(perch.level.new({ pieces = pieces, birds = birds or { "BirdRed", "BirdRed" } }):save(path))
  return path
end

local function objects(result)
  local list = {}
  for line in result.out:gmatch "[^\n]+" do
    list[#list + 1] = assert(perch.json.decode(line))
  end
  return list
end

describe("perch check", function()
  local folder = support.folder()
  local stands = save(folder, "2.xml", { PIG, PLANK, { type = "Platform" }, { type = "TNT", y = 0.665 } })
  local falls = save(folder, "10.xml", { PIG, { type = "RectBig", material = "ice", x = 6, y = -2 } })

  it("gives 0 when all stand, and 1 with what fell", function()
    assert.same({ status = 0, out = stands .. ": stands\n", err = "" }, support.perch("check", stands))
    local result = support.perch("check", folder)
    assert.equal(1, result.status)
    support.contains(result.out, falls .. ": falls: ice RectBig at (6.00, -2.00) dropped 1.3")
    support.contains(result.err, "1 of 2 stand")
  end)

  it("prints an object a line, goes on past a bad file, and then gives 2", function()
    local broken = support.file("broken.xml", "<Level><GameObjects><Block")
    local result = support.perch("check", "--json", broken, folder, "missing.xml")
    local lines = objects(result)
    assert.equal(2, result.status)
    support.contains(lines[1].error, "broken.xml:1")
    local counts = { file = stands, stable = true, blocks = 1, pigs = 1, tnt = 1, platforms = 1, birds = 2 }
    assert.same(counts, lines[2])
    assert.same({ false, "dropped", 2 }, { lines[3].stable, lines[3].reason, lines[3].fell[1].piece })
    assert.equal("missing.xml", lines[4].file)
  end)

  it("takes a rule set, and puts warnings in its JSON", function()
    local weightless = support.file("weightless.lua", "return { gravity = 0 }")
    assert.equal(0, support.perch("check", falls, "--rules", weightless).status)
    support.contains(support.perch("check", falls, "--rules", "moon").err, "aibirds, science-birds")
    local behind = save(support.folder(), "a.xml", { { type = "BasicSmall", x = -9, y = -3.26 } })
    support.contains(objects(support.perch("check", "--json", behind))[1].warnings[1], "waiting birds")
  end)

  it("fails a narrow escape with --robust, and draws with --pictures", function()
    local pictures = support.folder()
    local narrow = save(support.folder(), "a.xml", { { type = "RectBig", y = -3.22 } })
    assert.equal(0, support.perch("check", narrow).status)
    local result = support.perch("check", narrow, "--robust", "--pictures", pictures)
    assert.equal(1, result.status)
    support.contains(result.out, "only narrowly")
    assert.equal("\137PNG", support.read(pictures .. "/a.png"):sub(1, 4))
  end)
end)

describe("perch solve", function()
  it("reports a win, and its shots replay from beside the level or from its JSON", function()
    local level = save(support.folder(), "level.xml", { PIG, { type = "RectBig", x = -14, y = -3.375 } })
    local result = support.perch("solve", level, "--json", "--save")
    local found = objects(result)[1]
    assert.equal(0, result.status)
    assert.same({ true, 1, 1, 1 }, { found.solved, found.birds_used, found.blocks_left, #found.shots })
    found.steady = nil
    assert.same(found, objects(support.perch("solve", level, "--json", "--replay"))[1])
    local line = support.file("line.json", result.out)
    support.contains(support.perch("solve", level, "--shots", line).out, "won with 1 of 2 birds; 1 block")
  end)

  it("tries the user's own shots, and writes a report whose levels replay under their rules", function()
    local level, folder = save(support.folder(), "a.xml", { PIG }), support.folder() .. "/out"
    local missed = support.perch("solve", level, "--shot", "170,0.5,0.1")
    assert.equal(1, missed.status)
    support.contains(missed.err, "ignores the tap of shot 1")
    local words = { "solve", level, "--shot", 170, "--shot", "12.5,1", "--rules", "aibirds", "-o", folder }
    support.contains(support.perch(table.unpack(words)).out, "won with 2 of 2 birds")
    support.contains(support.read(folder .. "/report.html"), "The shots win.")
    local again = objects(support.perch("solve", folder, "--replay", "--json"))[1]
    assert.same({ true, "aibirds" }, { again.solved, again.rules })
    assert.equal(2, support.perch(table.unpack(words)).status)
    local own = support.read(folder .. "/a.xml")
    assert.equal(0, support.perch("solve", folder, "-o", folder, "--force").status)
    local other = save(support.folder(), "a.xml", { PIG, PLANK })
    support.contains(support.perch("solve", other, folder, "-o", folder, "--force").err, "is an input")
    assert.equal(own, support.read(folder .. "/a.xml"))
    support.contains(support.perch("solve", level, "--shot", "1,x").err, "ANGLE[,PULL[,TAP]]")
  end)

  it("gives 1 for a level that is not solved, or shots that do not win", function()
    local folder = support.folder()
    local level = save(folder, "a.xml", { PIG })
    save(folder, "b.xml", { PIG }, {})
    local result = support.perch("solve", folder, "--agent", "naive", "--plays", 4)
    assert.equal(1, result.status)
    support.contains(result.out, "b.xml: not solved with 0 of 0 birds; 1 pig and 0 blocks left; 0% of noisy")
    support.contains(result.err, "1 of 2 solved")
    local miss = support.file("miss.json", '[{"angle":170}]')
    assert.equal(1, support.perch("solve", level, "--shots", miss).status)
  end)

  it("gives 2 for a bad file, a missing replay, or a bad agent", function()
    local level = save(support.folder(), "a.xml", { PIG })
    local result = support.perch("solve", "--json", "missing.xml", level)
    local lines = objects(result)
    assert.same({ 2, "missing.xml", true }, { result.status, lines[1].file, lines[2].solved })
    for fault, words in pairs {
      ["a.shots.json"] = { "--replay" },
      ["cannot go with --agent"] = { "--replay", "--agent", "naive" },
      ["'naive', 'search' or a script"] = { "--agent", "clever" },
      ["agent.lua:1: boom"] = { "--agent", support.file("agent.lua", "return function() error 'boom' end") },
    } do
      result = support.perch("solve", level, table.unpack(words))
      assert.equal(2, result.status)
      support.contains(result.err, fault)
    end
  end)
end)
