local cmaes = require "perch.cmaes"
local support = require "tests.support"

local function filled(size, value)
  local list = {}
  for i = 1, size do
    list[i] = value
  end
  return list
end

local function sphere(x)
  local sum = 0
  for _, value in ipairs(x) do
    sum = sum + value ^ 2
  end
  return sum
end

local function tablet(x)
  return sphere(x) + 1e6 * x[1] ^ 2
end

local function step(es, f)
  local values = {}
  for i, x in ipairs(es:ask()) do
    values[i] = f(x)
  end
  es:tell(values)
end

local function minimise(f, options)
  options.max_evaluations = options.max_evaluations or 1e5
  local es = cmaes.new(options)
  repeat
    step(es, f)
  until es:stopped()
  return es
end

describe("perch.cmaes", function()
  it("needs about as many evaluations as pycma, and more without the active update", function()
    local options = { mean = filled(20, 1), sigma = 0.5, target = 1e-8 }
    assert.near(2496, minimise(sphere, options):state().evaluations, 400)
    assert.near(7368, minimise(tablet, options):state().evaluations, 1100)
    options.active = false
    assert.is_true(minimise(tablet, options):state().evaluations > 11000)
  end)

  it("stays in the box, and finds an optimum on its edge", function()
    local es = minimise(function(x)
      assert(x[1] >= 1 and x[1] <= 2 and x[2] <= -3 and x[3] >= -1 and x[3] <= 1)
      return sphere(x)
    end, { mean = { 2, -9, 1 }, sigma = 50, lower = { 1, -math.huge, -1 }, upper = { 2, -3, 1 } })
    assert.equal("value_tolerance", es:stopped())
    assert.near(10, select(2, es:best()), 1e-9)
    assert.near(-3, es:state().mean[2], 1e-6)
  end)

  it("escapes local minima by restarting with more points", function()
    local function rastrigin(x)
      local sum = 0
      for _, value in ipairs(x) do
        sum = sum + value ^ 2 + 10 - 10 * math.cos(2 * math.pi * value)
      end
      return sum
    end
    local options = { mean = filled(5, 3), sigma = 2, lower = -5, upper = 5, target = 1e-6 }
    assert.not_equal("target", minimise(rastrigin, options):stopped())
    options.restarts = 8
    local es = minimise(rastrigin, options)
    assert.equal("target", es:stopped())
    assert.equal(8 << es:state().restarts, es:state().population)
  end)

  it("ranks NaN last, and never calls it best", function()
    local es = minimise(function(x)
      return x[1] < 0.5 and 0 / 0 or sphere(x)
    end, { mean = { 0, 1 }, target = 0.2501 })
    assert.equal("target", es:stopped())
    es = minimise(function() return 0 / 0 end, { mean = { 0 } })
    assert.equal("flat", es:stopped())
    assert.is_nil(es:best())
  end)

  it("widens on a plateau until it finds a step", function()
    local es = minimise(function(x)
      return x[1] > 1 and -1 or 0
    end, { mean = { 0, 0 }, sigma = 0.05, target = -1 })
    assert.equal("target", es:stopped())
  end)

  it("names the rule that stopped it", function()
    local noise = require("perch.random").new(1)
    for reason, case in pairs {
      evaluations = { sphere, max_evaluations = 30 },
      step_tolerance = { sphere, value_tolerance = 0 },
      divergence = { function(x) return -sphere(x) end, mean = { 1 } },
      condition = { function(x) return math.abs(x[1]) ^ 0.1 + 1e-9 * x[2] ^ 2 end, step_tolerance = 0 },
      stagnation = { function() return noise:uniform() end, mean = filled(8, 1), population = 30 },
    } do
      local f = table.remove(case)
      case.mean = case.mean or { 1, 1 }
      assert.equal(reason, minimise(f, case):stopped())
    end
  end)

  it("gives finite points however long it goes on after stopping", function()
    for _, f in ipairs { sphere, function() return 1 end, function(x) return x[1] + x[2] end } do
      local es = cmaes.new { mean = { 1, 1, 1 } }
      for _ = 1, 4000 do
        step(es, f)
      end
      assert.is_true(sphere(es:ask()[1]) < math.huge)
    end
  end)

  it("goes on exactly from a dump, taken before or after asking", function()
    local es = cmaes.new { mean = { 1, 2 }, restarts = 3, lower = -4, upper = 4, value_tolerance = 1e-2 }
    for generation = 1, 150 do
      if generation % 2 == 0 then
        es:ask()
      end
      local copy = assert(cmaes.restore(es:dump()))
      step(es, sphere)
      step(copy, sphere)
      assert.equal(es:dump(), copy:dump())
    end
    assert.is_true(es:state().restarts > 0)
    support.contains(select(2, cmaes.restore(es:dump():sub(1, -2))), "damaged")
    support.contains(select(2, cmaes.restore("\9" .. es:dump():sub(2))), "format 9")
  end)

  it("refuses senseless calls", function()
    support.raises("'mean' is required", cmaes.new, {})
    support.raises("from 1 to 2000", cmaes.new, { mean = {} })
    support.raises("NaN", cmaes.new, { mean = { 0 / 0 } })
    support.raises("sigma must be above 0", cmaes.new, { mean = { 0 }, sigma = 0 })
    support.raises("outside the bounds", cmaes.new, { mean = { 0 }, lower = 1 })
    support.raises("not below the upper", cmaes.new, { mean = { 0 }, lower = 0, upper = 0 })
    support.raises("'upper' has 2 numbers", cmaes.new, { mean = { 0 }, upper = { 1, 2 } })
    local es = cmaes.new { mean = { 0 }, population = 2 }
    support.raises("ask first", es.tell, es, { 1, 2 })
    assert.same(es:ask(), es:ask())
    support.raises("expected 2 values", es.tell, es, { 1 })
    support.raises("item 2 of the values must be a number", es.tell, es, { 1, "2" })
    es:close()
    support.raises("closed", es.ask, es)
  end)
end)
