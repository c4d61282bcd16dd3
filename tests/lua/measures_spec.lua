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
    assert.is_true(measures.is_copy(with({ y = -3.275 }, 5), row()))
    assert.is_false(measures.is_copy(with({ y = -3.16 }, 5), row()))
    assert.is_false(measures.is_copy(with { rotation = 90 }, row()))
    assert.is_false(measures.is_copy(with { type = "RectSmall" }, row()))
    assert.is_true(measures.is_copy(with { type = "TNT", rotation = 90 }, with { type = "TNT" }))
    assert.is_false(measures.is_copy(with { type = "Triangle", rotation = 180 }, with { type = "Triangle" }))
  end)

  it("are copies wherever they stand, and mirrored too", function()
    local original = assert(perch.builder.build { seed = 4, structures = 3, verify = false })
    original:drop { type = "Triangle", x = 12 }
    local function placed(sign, x, y)
      local level = perch.level.new()
      for _, piece in original:pieces() do
        piece.x, piece.y = sign * piece.x + x, piece.y + y
        piece.rotation = piece.type == "Triangle" and sign < 0 and 90 or piece.rotation
        level:add(piece)
      end
      return level
    end
    local index = measures.index { row(), original }
    for _, copy in ipairs { placed(1, 0.11, 0), placed(1, -30, 2), placed(-1, 0, 0), placed(-1, 7, 0.6) } do
      assert.equal(2, index:find(copy, 1))
    end
    assert.is_false(measures.is_copy(placed(1.3, 0, 0), original))
  end)

  it("may be asked for with another share", function()
    local index = measures.index { row() }
    assert.equal(1, index:find(with({ type = "TNT" }, 6), 0.4))
    assert.is_nil(index:find(with({ type = "TNT" }, 7), 0.4))
    support.raises("from 0 to 1", index.find, index, row(), 2)
  end)

  it("go one way: a part copies the whole", function()
    local part = perch.level.new { pieces = { row():get(1) } }
    assert.is_true(measures.is_copy(part, row()))
    assert.is_false(measures.is_copy(row(), part))
  end)

  it("are found by an index just as by comparing each pair", function()
    local random, index, levels, found = perch.random.new(1), measures.index(), {}, 0
    for place = 1, 60 do
      levels[place] = row(function(piece)
        piece.x, piece.y = piece.x + place + random:normal(0, 0.055), random:normal(0, 0.055)
      end)
      local expected
      for earlier = place - 1, 1, -1 do
        if measures.is_copy(levels[place], levels[earlier]) then
          expected = earlier
        end
      end
      assert.equal(expected, index:find(levels[place]))
      assert.equal(place, index:add(levels[place]))
      found = found + (expected and 1 or 0)
    end
    assert.is_true(found > 5 and found < 55, found)
    assert.equal(60, #index)
  end)
end)

describe("measures.coverage", function()
  it("is the area that two levels share, over the area of either", function()
    assert.near(1, measures.coverage(row(), with { material = "ice" }), 1e-9)
    assert.near(7 / 13, measures.coverage(row(), with({ y = 0 }, 3)), 1e-9)
    assert.equal(0, measures.coverage(row(), perch.level.new()))
  end)
end)

describe("measures.summarise", function()
  it("gives shares and medians", function()
    local floating = with({ y = 2 }, 5)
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
