local perch = require "perch"
local support = require "tests.support"

local function xml_of(pieces)
  return perch.level.new { pieces = pieces, birds = { "BirdRed" } }:xml()
end

local STANDING = xml_of { { type = "RectBig", y = -3.375 }, { type = "BasicSmall", y = -3.025 } }
local FALLING = xml_of { { type = "RectBig", y = -3.375 }, { type = "BasicSmall", y = -2.75 } }

local function folder_of(files)
  local folder = support.folder()
  for name, text in pairs(files) do
    assert(perch.system.write(folder .. "/" .. name, text))
  end
  return folder
end

describe("perch repair", function()
  it("writes what it can under each level's name, and says what it changed", function()
    local remarked = STANDING .. "<!-- mine -->\n"
    local lost = xml_of { { type = "RectBig", x = 500 } }
    local given = folder_of { ["a.xml"] = FALLING, ["b.xml"] = lost, ["c.xml"] = remarked }
    local out = support.folder()
    local result, lines = support.perch("repair", given, "-o", out, "--json", "--pictures"), {}
    for line in result.out:gmatch "[^\n]+" do
      lines[#lines + 1] = assert(perch.json.decode(line))
    end
    assert.equal(1, result.status)
    support.contains(result.err, "b.xml: cannot be repaired: no place nearby")
    local change = lines[1].changes[1]
    assert.same({ true, "moved", -3.025 }, { lines[1].repaired, change.action, change.after.y })
    support.contains(lines[2].error, "cannot be repaired")
    assert.same({ false, {} }, { lines[3].repaired, lines[3].changes })
    assert.same({ STANDING, remarked }, { support.read(out .. "/a.xml"), support.read(out .. "/c.xml") })
    assert.same({ "file" }, { perch.system.kind(out .. "/a.png"), (perch.system.kind(out .. "/b.xml")) })
    support.contains(support.perch("repair", given, "-o", out).err, "is there already")
  end)

  it("replaces no input, even when forced, and no result with another", function()
    local given, other = folder_of { ["a.xml"] = FALLING }, folder_of { ["a.xml"] = FALLING }
    local result = support.perch("repair", given, "-o", given .. "/.", "--force")
    assert.same({ 2, FALLING }, { result.status, support.read(given .. "/a.xml") })
    support.contains(result.err, "is an input")
    result = support.perch("repair", given, other, "-o", support.folder())
    support.contains(result.err, "would both be saved as")
  end)
end)

describe("perch generate", function()
  it("builds an outline, with pigs, at the height that was asked for", function()
    local out = support.folder()
    local arch = "tests/fixtures/0.2/outline.txt"
    local result = support.perch("generate", "--outline", arch, "--height", 2.6, "--pigs", "1,1", "-o", out)
    support.contains(result.out, "overlapping the shape by 0.")
    local level = assert(perch.level.load(out .. "/level-04.xml"))
    assert.near(2.6, level:bounds { kind = "block" }.height, 0.12)
    assert.same({ 0, 1, true }, { result.status, level:count { kind = "pig" }, perch.physics.stands(level) })
  end)

  it("reads a sketch", function()
    local sketch = "tests/fixtures/0.2/outline.png"
    local level = perch.generate.levels { outline = sketch, height = 3 }.levels[1]
    local box = level:bounds { kind = "block" }
    local function is_solid(across, up)
      local x, y = box.left + across * box.width, box.bottom + up * box.height
      return level:collides { type = "SquareTiny", x = x, y = y }
    end
    assert.same({ true, false }, { is_solid(0.7, 0.4), is_solid(0.02, 0.95) }) -- inside it, and by the roof
  end)

  it("says why an outline cannot be built", function()
    local long = support.file("long.txt", ("#"):rep(9))
    local result = support.perch("generate", "--outline", long, "--height", 3, "-o", support.folder())
    assert.equal(1, result.status)
    support.contains(result.err, "long.txt: found 0 of 1 levels: at this height the shape is 27 units wide")
  end)

  it("keeps its input, and earlier results until it has new ones", function()
    local out = folder_of { ["level-04.xml"] = STANDING }
    local result = support.perch("generate", "--from", out .. "/level-04.xml", "-n", 1, "-o", out, "--force")
    assert.equal(2, result.status)
    support.contains(result.err, "is an input")
    result = support.perch("generate", "--from", support.file("a.xml", FALLING), "-o", out, "--force")
    support.contains(result.err, "a.xml: found 0 of 10 levels: it falls as it is")
    assert.same({ 1, STANDING }, { result.status, support.read(out .. "/level-04.xml") })
  end)

  it("writes replays when it proves wins, and clears them with their levels", function()
    local out = support.folder()
    local small = support.file("small.xml", STANDING)
    assert.equal(0, support.perch("generate", "-n", 1, "--like", small, "--solvable", "-o", out).status)
    support.contains(support.read(out .. "/report.html"), "level-04.xml")
    assert.equal(0, support.perch("generate", "-n", 1, "-o", out, "--force").status)
    assert.same({ "level-04.xml" }, perch.system.list(out))
  end)
end)
