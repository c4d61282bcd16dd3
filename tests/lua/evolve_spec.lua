local perch = require "perch"
local support = require "tests.support"

local model = assert(perch.model.load())

local function evolve(settings)
  settings.model, settings.population = model, settings.population or 12
  settings.generations = settings.generations or 3
  return perch.evolve.run(settings)
end

local function ice(level)
  return -level:count { material = "ice" }
end

describe("evolve.run", function()
  it("moves the population towards the objective, inside the bounds", function()
    local result = evolve { fitness = ice, penalties = {}, generations = 12, population = 24 }
    assert.is_true(result.history[12].mean < 2 * result.history[1].mean)
    for _, number in ipairs(result.best[1].z) do
      assert.is_true(math.abs(number) <= 3)
    end
  end)

  it("returns different levels that stand and have a pig, best first, each with its vector", function()
    local result, levels = evolve { fitness = ice, count = 3 }, {}
    for index, best in ipairs(result.best) do
      levels[index] = best.level
      assert.equal(ice(best.level), best.fitness)
      assert.is_true(best.fitness >= result.best[math.max(1, index - 1)].fitness)
      assert.is_true(best.level:count { kind = "pig" } > 0)
      assert.equal(best.level:xml(), model:decode({ best.z })[1]:xml())
    end
    local summary = perch.measures.summarise(levels)
    assert.same({ 3, 1, 0 }, { summary.count, summary.stable, summary.duplicates })
  end)

  it("never returns a penalised level, however good its fitness", function()
    local function too_icy(level)
      return math.max(0, -ice(level) - 10) * 1e-9
    end
    local result = evolve { fitness = ice, penalties = { too_icy } }
    assert.is_true(result.best[1].fitness >= -10)
    assert.is_true(result.history[1].penalised > 0)
    assert.same({}, evolve { fitness = ice, penalties = { function() return 1 end } }.best)
  end)

  it("searches over distributions", function()
    local calls = 0
    local function counted(level)
      calls = calls + 1
      return ice(level)
    end
    local result = evolve { fitness = counted, penalties = {}, space = "distribution", samples = 3 }
    assert.equal(model.latent_size + 1, #result.point)
    assert.is_true(result.point[1] >= 0 and result.point[1] <= 2)
    assert.is_true(calls > 3 * 12 and calls <= 3 * 12 * 3)
  end)

  it("is not misled by a script that changes its level", function()
    local function vandal(level)
      level:remove(1)
      return 0
    end
    local best = evolve { fitness = vandal, penalties = {}, generations = 1 }.best[1]
    assert.equal(model:decode({ best.z })[1]:xml(), best.level:xml())
  end)

  it("stops when its callback says so, and names a misspelt option", function()
    local function on_generation(row)
      return row.generation < 2
    end
    local result = evolve { fitness = ice, penalties = {}, on_generation = on_generation }
    assert.same({ 2, "callback" }, { #result.history, result.stopped })
    support.raises("generations", evolve, { fitness = ice, generatoins = 1 })
  end)
end)

describe("an example objective", function()
  local function level_of(words)
    return (perch.sentence.decode(words))
  end
  local posts = "RectSmall/90@1.2 RectSmall/90@2.8"
  -- For each, a level that it should prefer, and one that it should not.
  for name, pair in pairs {
    pigs = { { "BasicSmall@0 BasicBig@2" }, { "BasicSmall@0" } },
    tnt = { { "TNT@0" }, { "RectBig@0" } },
    height = { { "RectBig/90@0" }, { "RectBig@0" } },
    material = { { "RectBig:ice@0" }, { "RectBig:wood@0" } },
    assortment = { { "RectBig:ice@0 Circle@3" }, { "Circle@0 Circle@3" } },
    symmetry = { { "Circle:ice@0 Circle:ice@3" }, { "Circle:ice@0 Circle:wood@3" } },
    silhouette = { { "Circle@0 Circle@3" }, { "Circle@0 Circle@12" } },
    sheltered_pigs = { { posts, "BasicSmall@2", "RectBig@2" }, { posts, "RectBig@2", "BasicSmall@2" } },
    chain_reaction = { { "TNT@0 TNT@1.4 TNT@2.8 BasicSmall@4" }, { "TNT@0 TNT@1.6 TNT@3.2 BasicSmall@4" } },
    keystone = { { posts, "RectBig@2" }, { posts, "RectBig@6" } },
  } do
    it(name .. " prefers what it says", function()
      local fitness = perch.fitness.load(("scripts/objectives/%s.lua"):format(name))
      assert.is_true(fitness(level_of(pair[1])) < fitness(level_of(pair[2])))
    end)
  end
end)
