local perch = require "perch"
local support = require "tests.support"

local markov = dofile "recipes/support/markov.lua"
local zelda, runner = perch.tiles.game "zelda", perch.tiles.game "lode-runner"

-- A game with no rule: towers two tiles wide stand on the ground, under a cap.
local TOWERS = perch.tiles.game {
  legend = { ["-"] = "sky", X = "ground", ["<"] = "cap", [">"] = "cap", ["["] = "tower", ["]"] = "tower" },
}

local function towers(seed)
  local random, rows = perch.random.new(seed), { "", "", "", "", "", "", "" }
  while #rows[1] < 50 + 10 * seed do
    local height, gap = random:integer(2, 5), ("-"):rep(random:integer(2, 6))
    for row = 1, 7 do
      rows[row] = rows[row] .. gap .. (row < 8 - height and "--" or row == 8 - height and "<>" or "[]") .. "-"
    end
  end
  return assert(TOWERS:parse(table.concat(rows, "\n") .. "\n" .. ("X"):rep(#rows[1])))
end

local function has_whole_towers(level)
  for _, place in ipairs(level:find { "<", "[" }) do
    local row, column = place.row, place.column
    local symbol = level:get(row, column)
    if row == 1 or row == level.rows or column == level.columns then
      return false
    end
    local is_paired = level:get(row, column + 1) == (symbol == "<" and ">" or "]")
    local is_capped = symbol == "<" or level:get(row - 1, column):find "[<[]"
    if not (is_paired and is_capped and level:get(row + 1, column):find "[X[]") then
      return false
    end
  end
  return level:count "<" > 0 and level:count { "<", "[" } == level:count { ">", "]" }
end

describe("a pattern model", function()
  local examples = { towers(1), towers(2), towers(3) }
  local model = perch.tiles.train { levels = examples }

  it("makes whole shapes, at the sizes of its examples or at any other", function()
    local widths = {}
    for _, level in ipairs(perch.generate.levels { model = model, count = 12 }.levels) do
      assert.is_true(has_whole_towers(level), level:text())
      widths[level.columns] = true
    end
    for _, example in ipairs(examples) do
      assert.is_true(widths[example.columns])
    end
    local size = { width = 400, height = 10 }
    local long = perch.generate.levels { model = model, count = 1, size = size }.levels[1]
    assert.same({ 400, 10, true }, { long.columns, long.rows, has_whole_towers(long) }, long:text())
    assert.is_false(has_whole_towers(markov(examples, 1, perch.random.new(1))[1]))
  end)

  it("is nearer its examples than a Markov chain, with levels that are new", function()
    local own = runner:default_model()
    local ours = perch.tiles.compare(own:sample(12), own.examples)
    local chain = perch.tiles.compare(markov(own.examples, 12, perch.random.new(1)), own.examples)
    assert.is_true(ours.variation[2] < 0.2 and ours.variation[4] < chain.variation[4])
    assert.equal(1, ours.new)
  end)

  it("learns that Zelda's levels are in one piece, without its rule", function()
    local ruleless = perch.tiles.game { legend = zelda.legend }
    local levels = perch.tiles.train { levels = zelda:default_model().examples, game = ruleless }:sample(60)
    local measures = zelda:measure(levels)
    assert.same({ 1, 0 }, { measures.playable, measures.duplicates })
    assert.is_true(measures.tile_matches < 0.1)
    assert.near(3, measures.counts.enemy.mean, 1)
  end)

  it("keeps to a grid of rooms", function()
    local game, rooms = perch.tiles.game { legend = { ["#"] = "wall", ["."] = "floor", o = "gem" } }, {}
    for seed = 1, 4 do
      local random = perch.random.new(seed)
      local text = (("#"):rep(25) .. "\n" .. (("#....."):rep(4) .. "#\n"):rep(4)):rep(3) .. ("#"):rep(25)
      rooms[seed] = assert(game:parse((text:gsub("%.", function()
        return random:chance(0.2) and "o" or "."
      end))))
    end
    local level = perch.tiles.train { levels = rooms, game = game }:sample(1)[1]
    assert.equal(rooms[1].cells:gsub("o", "."), (level.cells:gsub("o", ".")))
  end)

  it("gives near levels for near latent vectors, whatever the jobs", function()
    local own, jobs = runner:default_model(), perch.system.jobs()
    local z, other = perch.random.new(1):normals(48), perch.random.new(2):normals(48)
    local near = table.move(z, 1, 47, 1, { [48] = z[48] + 1 })
    perch.system.jobs(1)
    local levels = own:decode { z, near, other }
    perch.system.jobs(3)
    assert.same(levels, own:decode { z, near, other })
    perch.system.jobs(jobs)
    assert.is_true(levels[1]:distance(levels[2]) < levels[1]:distance(levels[3]) * 0.8)
  end)

  it("learns from levels that are nothing but edge, and makes any size from them", function()
    local game = perch.tiles.game { legend = { a = "a", b = { name = "b", unique = true } } }
    for _, text in ipairs { "ab", "a\nb\na", "aa\nab" } do
      local tiny = perch.tiles.train { levels = { (assert(game:parse(text))) }, game = game }
      for width, height in pairs { [1] = 1, [9] = 2, [5] = 12 } do
        local size = { width = width, height = height }
        assert.equal(1, tiny:sample(1, { size = size })[1]:count "b")
      end
    end
    support.raises("at most", model.sample, model, 1, { size = { width = 100000, height = 100000 } })
  end)

  it("still gives levels of a game that is too empty for them to differ in a tenth of their cells", function()
    local game, levels = perch.tiles.game { legend = { ["."] = "floor", o = "gem" } }, {}
    for index = 1, 3 do
      local empty = assert(game:parse((("."):rep(20) .. "\n"):rep(12)))
      levels[index] = empty:with(3, 4 * index, "o"):with(2 * index + 3, 9, "o")
    end
    local sparse = perch.tiles.train { levels = levels }
    assert.equal(5, #perch.generate.levels { model = sparse, count = 5 }.levels)
  end)
end)

describe("a tile model's file", function()
  local path = support.folder() .. "/model"

  it("holds the legend and the name of a shipped game, for either kind of model", function()
    local examples = assert(runner:load_all "models/lode-runner")
    local brief_gan = { levels = examples, iterations = 1, width = 0.02, batch = 2 }
    for _, settings in ipairs { { levels = examples }, brief_gan } do
      local model = perch.tiles.train(settings)
      assert(model:save(path))
      local loaded = assert(perch.model.load(path))
      assert.same({ "lode-runner", model:sample(2) }, { loaded.game.name, loaded:sample(2) })
      assert.is_false((loaded.game:playable(examples[1]:with(1, 1, "gold"))))
    end
  end)

  it("opens as release 0.2 wrote it", function()
    local model = assert(perch.tiles.load_model "tests/fixtures/0.2/patterns.safetensors")
    assert.same({ "pond", "frog", "f" }, { model.game.name, model.game.legend.f.name, model.game.unique })
    assert.same({ "~~~~\n~fo~\n~~~~\n", 2 }, { model.examples[1]:text(), #model.examples })
    assert.equal(1, model:sample(1)[1]:count "frog")
  end)

  it("is refused when it is damaged", function()
    local bytes = support.read "tests/fixtures/0.2/patterns.safetensors"
    for _, damaged in ipairs { bytes:sub(1, -20), (bytes:gsub("~fo~", "~of~")) } do
      assert(perch.system.write(path, damaged))
      local model, message = perch.tiles.load_model(path)
      assert.is_nil(model)
      support.contains(message, path)
    end
  end)
end)

describe("comparing levels with examples", function()
  it("agrees with a count on paper", function()
    local function levels(...)
      local list = {}
      for index, text in ipairs { ... } do
        list[index] = assert(zelda:parse(text))
      end
      return list
    end
    local compared = perch.tiles.compare(levels("www\nwww", "ww.\nww."), levels "www\nwww")
    assert.same({ new = 0.5, variation = { [2] = 0.25 } }, compared)
  end)
end)
