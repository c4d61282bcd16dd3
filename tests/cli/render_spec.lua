local perch = require "perch"
local support = require "tests.support"

describe("perch render", function()
  local folder = support.folder()
  local level = perch.level.new { pieces = { { type = "RectBig", y = 2 } } }
  local paths = assert(perch.files.save_levels({ level, level }, folder))

  it("draws a file", function()
    assert.equal(0, support.perch("render", paths[1], "-o", folder .. "/one.svg").status)
    assert.equal(perch.draw.picture(level, { format = "svg" }), support.read(folder .. "/one.svg"))
  end)

  it("draws a folder as a sheet, with what fell", function()
    local result = support.perch("render", folder, "--settle", "--width", 200, "-o", folder .. "/a.png")
    assert.equal(0, result.status)
    local expected = perch.draw.picture({ level, level }, {
      width = 200,
      captions = { "level-04.xml: falls", "level-05.xml: falls" },
      settled = perch.physics.settle_all { level, level },
    })
    assert.equal(expected, support.read(folder .. "/a.png"))
  end)

  it("draws the saved shots, and what they broke", function()
    local target = perch.level.new { pieces = { { type = "BasicSmall", y = -3.26 } }, birds = { "BirdRed" } }
    local path, picture = support.folder() .. "/a.xml", folder .. "/shots.svg"
    assert(target:save(path))
    support.contains(support.perch("render", path, "--shots", "-o", picture).err, "perch solve --save")
    assert.equal(0, support.perch("solve", path, "--save").status)
    assert.equal(0, support.perch("render", "--shots", path, "-o", picture).status)
    local played = perch.play.replay(target, perch.play.load_shots(path), { record = true })
    local settings = { format = "svg", captions = "a.xml: won with 1 shot", played = played }
    assert.equal(perch.draw.picture(target, settings), support.read(picture))
    local dots, endings = require "perch.play.paths"(played)
    assert.is_true(#dots > 20 and dots[1].x < -8 and endings.pieces[1].broken)
  end)

  it("names bad input", function()
    for expected, words in pairs {
      ["missing.xml"] = { "missing.xml", "-o", folder .. "/a.png" },
      ["must end in .png or .svg"] = { paths[1], "-o", folder .. "/a.xml" },
      ["no/a.png"] = { paths[1], "-o", folder .. "/no/a.png" },
    } do
      local result = support.perch("render", table.unpack(words))
      assert.equal(2, result.status)
      support.contains(result.err, expected)
    end
  end)
end)
