local perch = require "perch"
local support = require "tests.support"

local function levels(count)
  local list = {}
  for index = 1, count do
    list[index] = perch.level.new()
    for pig = 1, index do
      list[index]:add { type = "BasicSmall", x = pig }
    end
  end
  return list
end

local function load(source, settings)
  return perch.fitness.load(support.file("fitness.lua", source), settings)
end

local function evaluate_on(jobs, source, settings)
  perch.system.jobs(jobs)
  local fitness = load(source, settings)
  return { fitness:evaluate(levels(12)), fitness(levels(1)[1]), fitness:evaluate(levels(7)) }
end

describe("a fitness script", function()
  local warnings
  before_each(function()
    warnings = stub(perch.progress, "warn")
  end)
  after_each(function()
    warnings:revert()
  end)

  it("gets its parameters, and scores levels in order", function()
    local source = "local given = ... return function(level) return given.weight * #level end"
    assert.same({ 2, 4, 6 }, load(source, { parameters = { weight = 2 } }):evaluate(levels(3)))
    assert.same({ 1, 2 }, perch.fitness.load(function(level)
      return #level
    end):evaluate(levels(2)))
  end)

  it("has `perch` without requiring it, restricted or not", function()
    for _, restricted in ipairs { false, true } do
      local fitness = load("return perch.measures.size", { restricted = restricted })
      assert.same({ 1, 2, 3 }, fitness:evaluate(levels(3)))
    end
  end)

  it("is told the name that it meant", function()
    local calls = { count = "l:cuont()", settle = "perch.physics.setle(l)", ipairs = "ipars(l)" }
    for meant, call in pairs(calls) do
      local fitness = load(("return function(l) return %s end"):format(call))
      support.raises(("did you mean '%s'?"):format(meant), fitness.evaluate, fitness, levels(2))
    end
    for _, path in ipairs { "scripts/objectives/pig.lua", "scripts/objectives/pigs" } do
      support.raises("did you mean 'scripts/objectives/pigs.lua'?", perch.fitness.load, path)
    end
  end)

  it("runs in states of its own when there are several jobs", function()
    local source = 'return function() return require("perch.core.states").is_child() and 1 or 0 end'
    perch.system.jobs(3)
    assert.same({ 1, 1, 1, 1 }, load(source):evaluate(levels(4)))
  end)

  local same_on_any_jobs = {
    ["draws random numbers"] = "local random = math.random local bias = random()"
      .. " return function() return bias + random() + math.random(1000) end",
    ["depends on the order of pairs"] = [[return function()
      local sum = 0
      for _, value in pairs { wood = 1, ice = 2, stone = 3, pig = 4, tnt = 5 } do sum = sum * 10 + value end
      return sum
    end]],
    ["counts its calls"] = "local calls = 0 return function() calls = calls + 1 return calls end",
    ["sets a global"] = "return function(level) total = (total or 0) + #level return total end",
    ["keeps a generator"] = 'local own = require("perch.random").new(1)'
      .. " return function() return own:uniform() end",
    ["changes a large table only sometimes"] = [[local seen = {}
      for index = 1, 1000 do seen[index] = 0 end
      return function(level)
        if #level == 5 then seen[500] = seen[500] + 1 end
        return seen[500]
      end]],
    ["edits the level"] = "return function(level) level:remove(1) return #level end",
  }
  for what, source in pairs(same_on_any_jobs) do
    it("gives the same results on any number of jobs when it " .. what, function()
      local expected = evaluate_on(1, source)
      assert.same(expected, evaluate_on(2, source))
      assert.same(expected, evaluate_on(5, source))
    end)
  end

  it("draws other numbers for another level or seed, and leaves the caller's alone", function()
    local source = "return function() return math.random() end"
    math.randomseed(1)
    local expected = math.random()
    math.randomseed(1)
    local values = evaluate_on(1, source)[1]
    assert.equal(expected, math.random())
    assert.not_equal(values[1], values[2])
    assert.not_equal(values[1], evaluate_on(1, source, { seed = 1 })[1][1])
  end)

  it("is warned about once if it keeps state, and not for loading a module", function()
    evaluate_on(2, 'local perch = require "perch" return function() return perch.level.ground end')
    assert.stub(warnings).called(0)
    evaluate_on(2, same_on_any_jobs["counts its calls"])
    assert.stub(warnings).called(1)
  end)

  it("can call a function that only the caller's state has", function()
    local source = "return function(level) return taste and taste(level) or -1 end"
    local function taste(level)
      return #level * 3
    end
    assert.equal(36, evaluate_on(2, source, { globals = { taste = taste } })[1][12])
    package.loaded._G.taste = taste
    local values = evaluate_on(2, source)[1]
    package.loaded._G.taste = nil
    assert.equal(36, values[12])
  end)

  it("has a mistake reported with file, line, generation and the first level that caused it", function()
    for _, jobs in ipairs { 1, 3 } do
      perch.system.jobs(jobs)
      local fitness = load "return function(level)\n  return #level < 4 and 0 or level.nothing.here\nend"
      local _, message = pcall(fitness.evaluate, fitness, levels(9), { generation = 7 })
      support.contains(message, fitness.path .. ":2: attempt to index")
      support.contains(message, "generation 7")
      local saved = message:match "saved as (%S+);"
      assert.equal(4, #perch.level.load(saved))
      os.remove(saved)
    end
  end)

  it("has a misspelt option named, with the nearest valid one", function()
    local fitness = load 'return function(level)\n  return level:count { knid = "pig" }\nend'
    support.raises("fitness.lua:2: unknown option 'knid'; did you mean 'kind'?", fitness, levels(1)[1])
    support.raises("did you mean 'parameters'?", load, "", { paramters = {} })
  end)

  it("has a wrong return type named", function()
    local function returning(value, settings)
      return load("\nreturn function() return " .. value .. " end", settings)(levels(1)[1])
    end
    support.raises("fitness.lua:2: the function must return a number, not nil", returning, "")
    support.raises('not the string "3"', returning, '"3"')
    support.raises("not the boolean false", returning, "false")
    support.raises("a list of 2 numbers, not a list of 1", returning, "{ 1 }", { objectives = 2 })
    assert.same({ 1, 2 }, returning("{ 1, 2 }", { objectives = 2 }))
    assert.equal(math.huge, returning "0 / 0")
    support.raises("must return a function, but it returns a number", load, "return 1")
    support.raises("fitness.lua:2: unexpected symbol", load, "\nreturn +")
  end)

  it("cannot end the process, at home, on a worker or as it loads", function()
    local exit = os.exit
    for jobs = 1, 2 do
      perch.system.jobs(jobs)
      local fitness = load "return function()\nrequire('os').exit(3)\nend"
      support.raises("fitness.lua:2: os.exit would end the whole run", fitness.evaluate, fitness, { 1, 2, 3 })
    end
    support.raises("fitness.lua:1: os.exit would end the whole run", load, "os.exit(3)")
    assert.equal(exit, os.exit)
  end)

  local endless = {
    "while true do end",
    "while true do pcall(function() while true do end end) end",
    "return pcall(function() while true do end end)",
    "local function spin() while true do end end while true do xpcall(spin, spin) end",
    "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
  }
  for _, body in ipairs(endless) do
    it("is stopped in: " .. body, function()
      perch.system.jobs(2)
      local fitness = load("return function()\n" .. body .. "\nend", { time_limit = 0.02 })
      support.raises("stopped after its time limit of 0.02 s", fitness.evaluate, fitness, { 1, 2, 3 })
      support.raises("stopped after its limit of 5000 instructions", load, body, { instruction_limit = 5000 })
    end)
  end
end)

describe("workers", function()
  it("map a function over any plain data, in order", function()
    perch.system.jobs(3)
    local script = support.file("scale.lua", "local k = ... return function(item) return { item.n * k } end")
    local workers <close> = perch.workers.new { script = script, arguments = { 10 } }
    assert.same({ { 10 }, { 20 }, { 30 } }, workers:map { { n = 1 }, { n = 2 }, { n = 3 } })
    assert.same({}, workers:map {})
    support.raises("(item 2)", workers.map, workers, { { n = 1 }, {}, {} })
  end)

  it("draw other random numbers for equal items in other places", function()
    local script = support.file("draw.lua", "return function() return math.random() end")
    local workers = perch.workers.new { script = script }
    local values = workers:map { true, true }
    assert.not_equal(values[1], values[2])
  end)
end)
