local perch = require "perch"
local support = require "tests.support"

local ga = perch.ga

-- A genome of bits in a Lua table.
local function bits(size)
  return {
    initialise = function(random)
      local genome = {}
      for i = 1, size do
        genome[i] = random:integer(0, 1)
      end
      return genome
    end,
    crossover = function(a, b, random)
      for i = random:integer(1, size), size do
        a[i], b[i] = b[i], a[i]
      end
    end,
    mutation = {
      flip = function(genome, random)
        local i = random:integer(1, size)
        genome[i] = 1 - genome[i]
      end,
    },
  }
end

local function zeros(genome)
  return select(2, table.concat(genome):gsub("0", ""))
end

local NUMBERS = {
  initialise = function(random)
    return random:uniform(-10, 10)
  end,
  mutation = function(x, random)
    return x + random:normal(0, 0.3)
  end,
}

describe("perch.ga", function()
  it("evolves a table, measuring no genome twice", function()
    local seen, calls = {}, 0
    local result = ga.run {
      operators = bits(24),
      population = 20,
      target = 0,
      duplicates = true,
      fitness = function(genome)
        assert(not seen[table.concat(genome)])
        seen[table.concat(genome)], calls = true, calls + 1
        return zeros(genome)
      end,
    }
    assert.same({ "target", 0, calls }, { result.stopped, zeros(result.best.genome), result.evaluations })
    assert.is_true(calls < 20 * (result.generations + 1))
    for index, row in ipairs(result.history) do
      assert.is_true(row.best <= row.mean and row.mean <= row.worst and row.entropy >= 0)
      assert.is_true(row.best <= result.history[math.max(index - 1, 1)].best)
    end
  end)

  it("forgets the oldest results when the cache is full", function()
    local function calls(cache)
      return ga.run({ operators = bits(4), fitness = zeros, population = 4, cache = cache }).evaluations
    end
    assert.is_true(calls(16) <= 16 and calls(3) > 16)
    assert.equal(404, calls(0))
  end)

  it("stops for each of its reasons", function()
    local function stop(settings)
      settings.operators, settings.fitness, settings.population = bits(4), zeros, 4
      local result = ga.run(settings)
      return result.stopped, result.generations
    end
    assert.same({ "generations", 7 }, { stop { generations = 7 } })
    assert.equal("no_change", (stop { patience = 5 }))
    assert.same({ "callback", 3 }, { stop { on_generation = function(row) return row.generation < 3 end } })
  end)

  it("skips the fitness of the penalised, and scores them above the worst measured", function()
    local result = ga.run {
      operators = NUMBERS,
      start = { 1, 4, -2, -3 },
      population = 4,
      generations = 0,
      penalties = { function(x) return x < 0 and -x or 0 end },
      fitness = function(x)
        return assert(x >= 0) and x * 10
      end,
    }
    local row = result.history[1]
    assert.same({ 10, 33.75, 43, 0.5, 2 }, { row.best, row.mean, row.worst, row.simulated, row.entropy })
    assert.same({ -3, 3 }, { result.population[4].genome, result.population[4].penalty })
  end)

  it("keeps good infeasible individuals under stochastic ranking, but never calls one best", function()
    local function evolve(ranking)
      return ga.run {
        operators = NUMBERS,
        population = 30,
        generations = 40,
        ranking = ranking,
        penalties = { function(x) return 1 - x end },
        fitness = function(x) return x end,
      }
    end
    assert.equal(1, evolve("penalty").history[41].feasible)
    local result = evolve "stochastic"
    assert.is_true(result.history[41].feasible < 1 and result.best.genome >= 1)
    assert.near(1, result.best.genome, 0.02)
  end)

  it("draws operators by weight and chance, and credits those that improve", function()
    local result = ga.run {
      operators = {
        initialise = function() return 0 end,
        mutation = {
          down = { function(x) return x - 1 end, weight = 3 },
          up = function(x) return x + 1 end,
          never = { error, weight = 0 },
          idle = { function() return true end, chance = 0.1 },
        },
      },
      fitness = function(x) return x end,
      generations = 20,
    }
    local down, up = result.operators.down, result.operators.up
    assert.same({ 2000, down.used, 0 }, { down.used + up.used, down.improved, up.improved })
    assert.near(1500, down.used, 70)
    assert.near(200, result.operators.idle.used, 50)
    assert.same({ 1, 0 }, { result.history[2]["improved by down"], result.history[2]["improved by up"] })
  end)

  it("takes a selection, a ranking and a batch fitness of the user's", function()
    local result = ga.run {
      operators = NUMBERS,
      population = 6,
      generations = 60,
      select = function(ranked) return ranked[1] end,
      ranking = function(individuals)
        local values = {}
        for index, individual in ipairs(individuals) do
          values[index] = -individual.fitness
        end
        return perch.selection.by_penalty(values)
      end,
      fitness = ga.batch(function(list) return list end),
    }
    assert.is_true(result.population[1].genome > 20)
  end)

  it("finds a known Pareto front", function()
    local result = ga.nsga2 {
      operators = ga.operators("scripts/operators/vector.lua", { size = 4 }),
      objectives = {
        function(x) return x[1] end,
        function(x) return 1 - x[1] ^ 2 + x[2] + x[3] + x[4] end,
      },
      population = 30,
      generations = 80,
    }
    local least, most = 1, 0
    for _, individual in ipairs(result.front) do
      local f1, f2 = table.unpack(individual.values)
      assert.near(1 - f1 ^ 2, f2, 0.03)
      least, most = math.min(least, f1), math.max(most, f1)
    end
    assert.is_true(#result.front == 30 and least < 0.02 and most > 0.98)
  end)

  it("takes several objectives from one measure, beside others and behind a penalty", function()
    local function square(x) return x * x end
    local function shifted(x) return (x - 2) ^ 2 end
    local pair = perch.fitness.load(function(x) return { square(x), shifted(x) } end, { objectives = 2 })
    local function front(objectives)
      local penalties = { function(x) return math.max(0, 0.5 - x) end }
      local settings = { operators = NUMBERS, objectives = objectives, penalties = penalties }
      settings.population, settings.generations = 10, 8
      return ga.nsga2(settings).front
    end
    local joined = front { pair, math.abs }
    assert.equal(3, #joined[1].values)
    assert.same(front { square, shifted, math.abs }, joined)
    support.raises("only ga.nsga2 takes a list", ga.run, { operators = NUMBERS, fitness = pair })
  end)

  it("evolves Ferreira and Toledo's columns from scripts alone", function()
    local result = ga.run {
      operators = ga.operators("scripts/operators/columns.lua", { columns = 3, tallest = 3 }),
      fitness = perch.fitness.load("scripts/objectives/columns.lua", { parameters = { blocks = 8 } }),
      population = 10,
      generations = 8,
    }
    assert.is_true(result.best.fitness < result.history[1].best)
    assert.is_true(result.best.phenotype:count { kind = "pig" } >= 2)
  end)

  it("names what is wrong", function()
    local function fails(part, operators, fitness)
      support.raises(part, ga.run, { operators = operators, fitness = fitness or math.abs, population = 2 })
    end
    fails("'initialise' is required", {})
    fails("did you mean 'mutation'", { initialise = print, mutaton = print })
    fails("must return a genome", { initialise = function() end })
    fails("the operator 'x': unknown option 'wieght'", { initialise = { x = { print, wieght = 1 } } })
    fails("the operator 'x' must be a function", { initialise = { x = { nil, weight = 1 } } })
    fails("a weight or a chance", { initialise = { { print, weight = 1, chance = 1 } } })
    fails("must return a number, not nil", NUMBERS, function() end)
    fails("has no number for item 1", NUMBERS, ga.batch(function() return {} end))
    fails("must return a table", support.file("mix.lua", "return 1"))
    support.raises("not empty", ga.nsga2, { operators = NUMBERS, objectives = {} })
  end)
end)
