local perch = require "perch"
local support = require "tests.support"

local zelda = perch.tiles.game "zelda"

describe("recipes/zelda.lua", function()
  it("writes 100 playable, distinct levels, and replaces them only when forced", function()
    local folder = support.folder()
    assert.equal(0, support.perch("run", "recipes/zelda.lua", "-o", folder).status)
    local levels, paths = assert(zelda:load_all(folder))
    local measures = zelda:measure(levels)
    assert.same({ 100, 1, 0 }, { #levels, measures.playable, measures.duplicates })
    assert.same({ folder .. "/level-00.txt", folder .. "/level-99.txt" }, { paths[1], paths[100] })
    assert.is_true(measures.distance > 35)

    assert.equal(2, support.perch("run", "recipes/zelda.lua", "-o", folder).status)
    local again = support.perch("run", "recipes/zelda.lua", "-o", folder, "--force", "--set", "count=2")
    assert.equal(0, again.status)
    assert.same({ levels[1], levels[2] }, (zelda:load_all(folder)))
  end)
end)

describe("the recipes that train tile models", function()
  it("run, briefly", function()
    local brief = " --set iterations=2 --set width=0.02 --set samples=20 -o "
    local program = support.quote(support.build .. "/perch") .. " run recipes/"
    local paper = "tile-gan.lua --set levels=models/zelda --set methods=filter,plain --set starts=1"
    support.contains(support.shell(program .. paper .. brief .. support.folder()).out, "filter, F2: value")
    local folder = support.folder()
    assert.equal(0, support.shell(program .. "zelda-model.lua" .. brief .. folder).status)
    assert.is_truthy(perch.tiles.load_model(folder .. "/zelda.safetensors"))
  end)
end)

describe("perch render, on tile levels", function()
  local picture = support.folder() .. "/picture.svg"

  it("draws a file or a folder", function()
    assert.equal(0, support.perch("render", "models/zelda/level-00.txt", "-o", picture).status)
    local level = zelda:load "models/zelda/level-00.txt"
    assert.equal(perch.draw.picture(level, { format = "svg" }), support.read(picture))
    assert.equal(0, support.perch("render", "models/zelda", "--width", 64, "-o", picture).status)
  end)

  it("takes another game, and names bad input", function()
    local game = support.file("game.lua", 'return { legend = { x = "crate", o = "hole" } }')
    local level = support.file("level.txt", "xo\nox\n")
    assert.equal(0, support.perch("render", level, "--game", game, "-o", picture).status)
    for expected, words in pairs {
      ["level.txt:1:1: unknown tile 'x'"] = { level },
      ["did you mean 'zelda'"] = { level, "--game", "zeld" },
      ["--settle is not for tile levels"] = { level, "--settle" },
    } do
      local result = support.perch("render", "-o", picture, table.unpack(words))
      assert.equal(2, result.status)
      support.contains(result.err, expected)
    end
  end)
end)
