local perch = require "perch"
local support = require "tests.support"

local selection = perch.selection
local NAN = 0 / 0

describe("perch.selection", function()
  it("ranks by penalty, then value, with NaN last and equals in order", function()
    assert.same({ 4, 1, 5, 2, 6, 3 }, selection.by_penalty({ 3, NAN, -9, 1, 3, 0 }, { 0, 0, 2, 0, 0, 1 }))
    assert.same({}, selection.by_penalty {})
  end)

  it("ranks stochastically between the order of penalties and that of values", function()
    local values, penalties, random = { 1, 2, 3, 4 }, { 5, 2, 0, 0 }, perch.random.new(1)
    assert.same({ 3, 4, 2, 1 }, selection.stochastic(values, penalties, random, 0))
    assert.same({ 1, 2, 3, 4 }, selection.stochastic(values, penalties, random, 1))
    local wins = { 0, 0, 0, 0 }
    for _ = 1, 500 do
      local first = selection.stochastic(values, penalties, random)[1]
      wins[first] = wins[first] + 1
    end
    assert.is_true(wins[1] > 50 and wins[3] > 50)
    assert.equal(0, wins[4])
  end)

  it("finds the fronts that the definition gives", function()
    local random, points = perch.random.new(2), {}
    for index = 1, 120 do
      points[index] = { random:integer(1, 6), random:integer(1, 6), random:integer(1, 6) }
    end
    local order, fronts = selection.pareto(points)
    for index, b in ipairs(points) do
      local deepest = 0
      for other, a in ipairs(points) do
        if a[1] <= b[1] and a[2] <= b[2] and a[3] <= b[3] and a[1] + a[2] + a[3] < b[1] + b[2] + b[3] then
          deepest = math.max(deepest, fronts[other])
        end
      end
      assert.equal(deepest + 1, fronts[index])
      assert.is_true(fronts[order[index]] >= fronts[order[math.max(index - 1, 1)]])
    end
  end)

  it("puts the ends of a front first, the crowded last, and the penalised behind", function()
    local points = { { 1, 9 }, { 0, 10 }, { 6, 4 }, { 10, 0 }, { 2, 8 }, { -1, -1 }, { NAN, NAN } }
    local order, fronts = selection.pareto(points, { 0, 0, 0, 0, 0, 1, 0 })
    assert.same({ 2, 4, 3, 5, 1, 7, 6 }, order)
    assert.same({ 1, 1, 1, 1, 1, 3, 2 }, fronts)
  end)

  it("puts repeats of a point behind the distinct points of its front, and spreads them evenly", function()
    local points = { { 5, 5 }, { 5, 5 }, { 5, 5 }, { 0, 10 }, { 10, 0 }, { 0, 10 }, { 0.1, 9.9 }, { 6, 6 } }
    assert.same({ 4, 5, 1, 7, 2, 6, 3, 8 }, (selection.pareto(points)))
  end)

  it("lets the better of two win three tournaments in four", function()
    local random, wins = perch.random.new(3), 0
    for _ = 1, 4000 do
      wins = wins + 2 - selection.tournament(2, 2, random)
    end
    assert.near(3000, wins, 100)
  end)

  it("refuses senseless calls", function()
    support.raises("one penalty for each", selection.by_penalty, { 1, 2 }, { 0 })
    support.raises("item 2 has 1 objectives", selection.pareto, { { 1, 2 }, { 1 } })
    support.raises("objectives", selection.pareto, { {} })
    support.raises("must be a list", selection.pareto, { 1, 2 })
    support.raises("probability", selection.stochastic, { 1 }, { 0 }, perch.random.new(), NAN)
    support.raises("not from 1", selection.tournament, 0, 2, perch.random.new())
  end)
end)
