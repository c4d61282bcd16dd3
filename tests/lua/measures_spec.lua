local perch = require "perch"
local support = require "tests.support"

local measures = perch.measures

local function row(change)
  local level = perch.level.new()
  for index = 1, 10 do
    local piece = { type = "RectTiny", x = index, y = -3.375 }
    if change then
      change(piece, index)
    end
    level:add(piece)
  end
  return level
end

local function with(fields, count)
  return row(function(piece, index)
    for name, value in pairs(index <= (count or 10) and fields or {}) do
      piece[name] = value
    end
  end)
end

describe("measures.of", function()
  it("measures the movable pieces", function()
    local level = perch.level.new { pieces = { { type = "Platform", x = 8, y = 3 } }, birds = { "BirdRed" } }
    level:drop { type = "RectBig", material = "ice" }
    level:drop { type = "TNT" }
    local of = measures.of(level)
    assert.is_true(of.stable)
    assert.same({ 2, 1, 1, 1, 1, 0 }, { of.pieces, of.tnt, of.platforms, of.birds, of.ice, of.wood })
    assert.near(2.06, of.width, 1e-9)
    assert.near(0.91, measures.height(level), 1e-9)
    assert.near((2.06 * 0.22 + 0.66 ^ 2) / (2.06 * 0.895), measures.density(level), 1e-9)
    assert.is_false(measures.of(with { y = 2 }).stable)
    assert.is_nil(measures.of(level, { simulate = false }).stable)
    assert.equal(0, measures.density(perch.level.new()))
  end)

  it("counts distinct runs of words", function()
    assert.same({ 2, 3 }, { measures.distinct({ row(), row(), with { material = "ice" } }, 1) })
  end)
end)

describe("copies", function()
  it("need twins for nine pieces in ten", function()
    assert.is_true(measures.is_copy(with({ y = 0 }, 1), row()))
    assert.is_false(measures.is_copy(with({ y = 0 }, 2), row()))
  end)

  it("have twins of the same shape and outline within 0.1, of any material", function()
    assert.is_true(measures.is_copy(with { material = "ice", rotation = -180, y = -3.275 }, row()))
    assert.is_false(measures.is_copy(with { y = -3.27 }, row()))
    assert.is_false(measures.is_copy(with { rotation = 90 }, row()))
    assert.is_false(measures.is_copy(with { type = "RectSmall" }, row()))
    assert.is_true(measures.is_copy(with { type = "TNT", rotation = 90 }, with { type = "TNT" }))
    assert.is_false(measures.is_copy(with { type = "Triangle", rotation = 180 }, with { type = "Triangle" }))
  end)

  it("go one way: a part copies the whole", function()
    local part = perch.level.new { pieces = { row():get(1) } }
    assert.is_true(measures.is_copy(part, row()))
    assert.is_false(measures.is_copy(row(), part))
  end)

  it("are found by an index just as by the definition", function()
    local function by_definition(level, original)
      local twins = 0
      for _, a in level:pieces() do
        for _, b in original:pieces() do
          if (a.x - b.x) ^ 2 + (a.y - b.y) ^ 2 <= 0.01 then
            twins = twins + 1
            break
          end
        end
      end
      return twins >= 9
    end
    local random, index, levels, found = perch.random.new(1), measures.index(), {}, 0
    for place = 1, 60 do
      levels[place] = row(function(piece)
        piece.x, piece.y = piece.x - 5 + random:normal(0, 0.045), random:normal(0, 0.045)
      end)
      local expected
      for earlier = place - 1, 1, -1 do
        expected = by_definition(levels[place], levels[earlier]) and earlier or expected
      end
      assert.equal(expected, index:find(levels[place]))
      assert.equal(place, index:add(levels[place]))
      found = found + (expected and 1 or 0)
    end
    assert.is_true(found > 10 and found < 59)
    assert.equal(60, #index)
  end)
end)

describe("measures.summarise", function()
  it("gives shares and medians", function()
    local floating = with { y = 2 }
    local levels = { row(), floating, floating, with { type = "RectSmall" } }
    for _, training in ipairs { { row() }, measures.index { row() } } do
      local shares = measures.summarise(levels, { training = training })
      assert.same({ 0.5, 0.25, 0.25, 0.5 }, { shares.stable, shares.copies, shares.duplicates, shares.new })
      assert.equal(10, shares.medians.pieces)
    end
    assert.equal(0, measures.summarise({}).count)
    support.raises("item 1 must be a level", measures.summarise, { 5 })
  end)
end)
