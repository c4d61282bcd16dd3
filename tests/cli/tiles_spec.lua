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

describe("the recipes that measure tile models", function()
  it("run, briefly", function()
    for recipe, settings in pairs {
      ["tile-patterns.lua"] = { "games=models/sokoban", "zelda=models/zelda", "zelda_samples=5" },
      ["tile-drift.lua"] = { "levels=models/lode-runner", "iterations=1" },
      ["tile-aims.lua"] = { "methods=build", "generations=1" },
    } do
      local words = { "run", "recipes/" .. recipe, "-o", support.folder() }
      for _, setting in ipairs(settings) do
        table.insert(words, "--set=" .. setting)
      end
      local result = support.perch(table.unpack(words))
      assert.equal(0, result.status, result.err)
    end
  end)
end)

describe("the commands, on a game with no script", function()
  it("train, generate, check and evolve with nothing but the model, and never say playable", function()
    local levels, work = support.folder(), support.folder()
    for index, level in ipairs(assert(zelda:load_all "models/zelda")) do
      assert(perch.system.write(("%s/%d.txt"):format(levels, index), (level:text():gsub("w", "%%"))))
    end
    local fitness = support.file("ones.lua", 'return function(l) return math.abs(l:count "1" - 6) end')
    local model, said = work .. "/model", ""
    for _, words in ipairs {
      { "train", levels, "-o", model },
      { "generate", "--model", model, "-n", 3, "--size", "20x9", "-o", work .. "/new" },
      { "check", work .. "/new" },
      { "evolve", "--model", model, "--fitness", fitness, "--target", 0, "-n", 1, "-o", work .. "/best" },
    } do
      local result = support.perch(table.unpack(words))
      assert.equal(0, result.status, result.err)
      said = said .. result.out .. result.err
    end
    support.contains(said, "level-06.txt: has 20 x 9 tiles")
    assert.equal(6, select(2, support.read(work .. "/best/level-04.txt"):gsub("1", "")))
    said = said .. support.read(work .. "/best/report.html") .. support.read(model .. ".run/report.html")
    assert.is_nil(said:find "playable")
  end)

  it("warn when a model's samples drift from the examples", function()
    local words = { "train", "models/zelda", "--set", "iterations=1", "-o", support.folder() .. "/model" }
    support.contains(support.perch(table.unpack(words)).err, "drift from the examples")
    local quiet = support.perch("train", "models/zelda", "-o", support.folder() .. "/model")
    assert.is_nil(quiet.err:find "warning")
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
      ["level.txt:1:1: unknown tile 'x'"] = { level, "--game", "zelda" },
      ["did you mean 'zelda'"] = { level, "--game", "zeld" },
      ["--settle is not for tile levels"] = { level, "--settle" },
    } do
      local result = support.perch("render", "-o", picture, table.unpack(words))
      assert.equal(2, result.status)
      support.contains(result.err, expected)
    end
  end)
end)
