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
