-- train, generate and evolve, as a user runs them.
local perch = require "perch"
local support = require "tests.support"

local function names_in(folder, ending)
  local names = {}
  for _, name in ipairs(assert(perch.system.list(folder))) do
    if name:sub(-#ending) == ending then
      names[#names + 1] = name
    end
  end
  table.sort(names)
  return names
end

describe("perch generate", function()
  it("writes numbered levels that pass perch check, the same on any jobs", function()
    local one, two = support.folder(), support.folder()
    support.contains(support.perch("generate", "-n", 3, "--jobs", 1, "-o", one).out, "3 levels from")
    assert.equal(0, support.perch("generate", "-n", 3, "--jobs", 2, "--pictures", "-o", two).status)
    assert.same({ "level-04.xml", "level-05.xml", "level-06.xml" }, names_in(one, ".xml"))
    assert.equal(3, #names_in(two, ".png"))
    assert.equal(support.read(one .. "/level-06.xml"), support.read(two .. "/level-06.xml"))
    assert.equal(0, support.perch("check", one).status)
  end)

  it("leaves earlier results alone unless forced", function()
    local path = support.file("level-04.xml", "mine")
    local folder = path:match "(.*)/"
    assert.equal(2, support.perch("generate", "-n", 1, "-o", folder).status)
    assert.equal("mine", support.read(path))
    assert.equal(0, support.perch("generate", "-n", 1, "-o", folder, "--force").status)
    assert(perch.level.load(path))
  end)

  it("meets a competition request, numbering across its groups", function()
    local request = support.file("parameters.txt", "1\r\nwood RectSmall\r\n6,7\r\n1\r\n\r\n1\r\n\r\n1,1\r\n1")
    local folder = support.folder()
    assert.equal(0, support.perch("generate", "--parameters", request, "-o", folder).status)
    local levels = assert(perch.files.load_levels(folder))
    assert.same({ "level-04.xml", "level-05.xml" }, names_in(folder, ".xml"))
    assert.equal(0, levels[1]:count { material = "wood", type = "RectSmall" })
    assert.is_true(math.abs(levels[1]:count { kind = "pig" } - 6.5) < 1)
    assert.equal(1, levels[2]:count { kind = "pig" })
  end)

  it("ends a hopeless request with status 1 and the reason", function()
    local result = support.perch("generate", "--pigs", "900,999", "-o", support.folder())
    assert.equal(1, result.status)
    support.contains(result.out, "had too few pigs")
    support.contains(result.err, "found 0 of 10 levels")
  end)
end)

describe("perch evolve", function()
  local function evolve(folder, ...)
    return support.perch("evolve", "--generations", 2, "--population", 8, "-n", 2, "-o", folder, ...)
  end

  it("writes its best levels with a report, the same on any jobs", function()
    local one, two, script = support.folder(), support.folder(), "scripts/objectives/material.lua"
    local result = evolve(one, "--fitness", script, "--set", "material=stone", "--jobs", 1)
    assert.equal(0, evolve(two, "--fitness", script, "--set", "material=stone", "--jobs", 2).status)
    local stone = assert(perch.level.load(one .. "/level-04.xml")):count { material = "stone" }
    support.contains(result.out, ("level-04.xml\t-%d\n"):format(stone))
    assert.equal(support.read(one .. "/level-05.xml"), support.read(two .. "/level-05.xml"))
    assert.same({ "report.html" }, names_in(one, ".html"))
  end)

  it("has status 1 when every level is penalised", function()
    local penalty = support.file("never.lua", "return function() return 1 end")
    local result = evolve(support.folder(), "--fitness", "scripts/objectives/pigs.lua", "--penalty", penalty)
    assert.equal(1, result.status)
    support.contains(result.err, "no level was sound")
  end)
end)

describe("perch train", function()
  local corpus = support.folder()
  assert(perch.files.save_levels(assert(perch.builder.build_all(4, { verify = false })), corpus))
  local function train(path)
    local small = { "--set", "decoder_size=16", "--set", "encoder_size=8", "--epochs", 2 }
    return support.perch("train", corpus, "-o", path, table.unpack(small))
  end

  it("writes a model that generates, and does not overwrite it", function()
    local path, folder = support.folder() .. "/mine.safetensors", support.folder()
    assert.equal(0, train(path).status)
    assert.equal(0, support.perch("generate", "--model", path, "--raw", "-n", 2, "-o", folder).status)
    assert.equal(2, #names_in(folder, ".xml"))
    support.contains(train(path).err, "exists")
  end)

  it("reports a bad file, and trains on the rest", function()
    assert(perch.system.write(corpus .. "/broken.xml", "<Level>\n<Birds>"))
    local path = support.folder() .. "/rest.safetensors"
    local result = train(path)
    assert.equal(2, result.status)
    support.contains(result.err, "broken.xml:2")
    assert.equal(4, assert(perch.model.load(path)).vae:info().sentences)
  end)
end)
