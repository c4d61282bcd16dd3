local perch = require "perch"
local support = require "tests.support"

local TOWERS = dofile "scripts/models/towers.lua"

local function evolve(settings)
  settings.method, settings.population = settings.method or "build", settings.population or 12
  settings.generations, settings.count = settings.generations or 8, settings.count or 2
  settings.model = settings.model or not settings.game and TOWERS or nil
  return perch.evolve.run(settings)
end

local function stone_circles(level)
  return math.abs(level:count { type = "Circle", material = "stone" } - 2)
end

local function hut()
  local level = perch.sentence.decode { "RectSmall/90@1.2 BasicSmall@2 RectSmall/90@2.8", "RectBig@2" }
  level:set_birds { "BirdWhite" }
  level:set_attribute(1, "id", "post")
  level:set_scene { camera_x = 0.5 }
  return level
end

describe("the build method", function()
  it("meets an aim that the model cannot, and stops at the target", function()
    assert.equal(2, evolve({ method = "latent", fitness = stone_circles }).best[1].fitness)
    local result = evolve { method = "auto", fitness = stone_circles, target = 0, generations = 400 }
    assert.same({ "target", 0 }, { result.stopped, stone_circles(result.best[1].level) })
    assert.is_true(#result.history < 400 and perch.physics.stands(result.best[1].level))
  end)

  it("holds an aim with no bound to the limit on pieces", function()
    local function most(level)
      return -#level + level:count { kind = "platform" }
    end
    local result = evolve { fitness = most, max_pieces = 14, from = hut(), generations = 30 }
    assert.equal(-14, result.best[1].fitness)
  end)

  it("changes the birds, unless the user chose them", function()
    local function most_birds(level)
      return -#level:birds()
    end
    assert.is_true(evolve({ fitness = most_birds, from = hut(), generations = 40 }).best[1].fitness < -2)
    for _, method in ipairs { "build", "latent" } do
      local best = evolve({ fitness = most_birds, method = method, birds = "red,black" }).best[1]
      assert.same({ { "BirdRed", "BirdBlack" }, -2 }, { best.level:birds(), best.fitness })
    end
    support.raises("black", evolve, { fitness = most_birds, birds = "green" })
  end)

  it("starts from a level, and keeps its locked pieces, scene and birds", function()
    local function lock(piece)
      return piece.kind == "block"
    end
    local function icy(level)
      return level:count { material = "wood" } + math.max(0, 3 - level:count { material = "ice" })
    end
    local best = evolve({ fitness = icy, from = hut(), lock = lock, generations = 30 }).best[1]
    assert.same({ 3, hut():get(1) }, { best.fitness, best.level:get(1) })
    assert.equal("post", best.level:attribute(1, "id"))
    assert.same({ hut():scene(), hut():birds() }, { best.level:scene(), best.level:birds() })
    assert.equal(0, evolve({ fitness = icy, from = hut(), generations = 30 }).best[1].fitness)
    support.raises("cannot lock", evolve, { fitness = icy, from = hut(), lock = lock, method = "latent" })
  end)

  it("gives more turns to an edit that works", function()
    local turns = { useful = 0, idle = 0 }
    local game = { save = print, moves = function()
      return {
        initialise = function() return { size = 0 } end,
        mutation = {
          useful = function(level) turns.useful, level.size = turns.useful + 1, level.size + 1 end,
          idle = function() turns.idle = turns.idle + 1 end,
        },
      }
    end }
    evolve { game = game, fitness = function(level) return -level.size end, generations = 40 }
    assert.is_true(turns.useful > 1.3 * turns.idle)
  end)

  it("never returns a level that falls, although it simulates only some", function()
    local operators = { initialise = hut, mutation = function(level, random)
      level:add { type = "TNT", x = random:uniform(4, 9), y = random:chance(0.5) and 2 or -3.155 }
    end }
    local result = evolve { operators = operators, fitness = function(level) return -#level end }
    assert.is_true(result.best[1].fitness < -4)
    for _, best in ipairs(result.best) do
      assert.is_true(perch.physics.stands(best.level))
    end
  end)
end)

describe("several objectives", function()
  local function both(level)
    return #level, -level:count { kind = "pig" }
  end

  for _, method in ipairs { "latent", "build" } do
    it("give a front under " .. method, function()
      local function tall_and_light(level)
        return { #level, -perch.measures.height(level) }
      end
      local best = evolve({ fitness = tall_and_light, method = method, count = 4 }).best
      assert.is_true(#best >= 2 and #best <= 4)
      for index = 2, #best do
        assert.same(tall_and_light(best[index].level), best[index].values)
        assert.is_true(best[index].values[1] > best[index - 1].values[1])
        assert.is_true(best[index].values[2] < best[index - 1].values[2])
      end
    end)
  end

  it("go to ga.nsga2 as they are, while ga.run takes the first", function()
    local script = support.file("both.lua", 'return function(l) return #l, -l:count { kind = "pig" } end')
    local shared = { operators = "scripts/operators/edits.lua", population = 4, generations = 1 }
    local merge = require("perch.internal.options").merge
    for _, given in ipairs { { objectives = { script } }, { objectives = both }, { fitness = script } } do
      local first = perch.ga.nsga2(merge(shared, given)).front[1]
      assert.same({ both(first.genome) }, first.values)
    end
    local best = perch.ga.run(merge(shared, { fitness = script })).best
    assert.same({ #best.genome }, best.values)
  end)

  it("must not change in number", function()
    local calls = 0
    support.raises("numbers, and then", evolve, { fitness = function()
      calls = calls + 1
      return calls == 1 and { 1, 2 } or { 1, 2, 3 }
    end })
  end)
end)

describe("a user's own", function()
  local function height(level)
    return -perch.measures.height(level)
  end

  it("method runs from one script, and is refused if it lacks a function", function()
    local result = evolve { method = "scripts/methods/hill_climb.lua", fitness = height, population = 4 }
    assert.is_true(result.history[8].best < result.history[1].best)
    assert.equal(TOWERS:decode({ result.best[1].z })[1]:xml(), result.best[1].level:xml())
    support.raises("`start`, `ask` and `tell`", evolve, { method = { ask = print }, fitness = height })
    support.raises("did you mean 'build'", evolve, { method = "biuld", fitness = height })
  end)

  it("model is searched within its own bounds", function()
    local model = { latent_size = 6, lower = -3, upper = -1.5, decode = TOWERS.decode }
    local best = evolve({ method = "latent", model = model, fitness = height, penalties = {} }).best[1]
    assert.is_true(math.max(table.unpack(best.z)) <= -1.5)
  end)

  it("rule set reaches a script's own calls, on workers too", function()
    local script = support.file("gravity.lua", "return function() return perch.physics.rules().gravity end")
    local result = evolve { method = "latent", fitness = script, rules = { gravity = 7 }, generations = 1 }
    assert.same({ 7, 9.81 }, { result.history[1].mean, perch.physics.rules().gravity })
  end)
end)

describe("a tile model's search", function()
  it("prefers a playable level, however large the fitness", function()
    local model = assert(perch.tiles.load_model "models/zelda.safetensors")
    local function unplayable_is_best(level)
      return model.game:playable(level) and 1e6 or 0
    end
    local result = model:search { fitness = unplayable_is_best, generations = 4, sigma = 3 }
    assert.same({ true, 1e6 }, { result.playable, result.value })
  end)
end)
