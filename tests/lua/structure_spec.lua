local perch = require "perch"
local support = require "tests.support"

local structure = perch.structure
local GROUND = perch.level.ground

local function genes(level)
  local set = {}
  for _, p in level:pieces() do
    set[("%s %s %s %s %s"):format(p.type, p.x, p.y, p.rotation, p.material)] = p
  end
  return set
end

-- The pieces of `a` that `b` lacks.
local function only_in(a, b)
  local others, list = genes(b), {}
  for name, piece in pairs(genes(a)) do
    if not others[name] then
      list[#list + 1] = piece
    end
  end
  return list
end

local function dropped(...)
  local level = perch.level.new()
  for _, part in ipairs { ... } do
    level:drop { type = part[1], x = part[2], rotation = part[3] }
  end
  return level
end

local function is_on_grid(value)
  return math.abs(value / 0.21 - math.floor(value / 0.21 + 0.5)) < 1e-4
end

describe("perch.structure", function()
  local ops, random = structure.operators { min_blocks = 8, max_blocks = 16 }, nil
  before_each(function()
    random = perch.random.new(1)
  end)

  for name, expected in pairs {
    random = { overlap = true, off_grid = true },
    non_overlapping = { overlap = false, off_grid = true },
    discrete = { overlap = true, off_grid = false },
    discrete_non_overlapping = { overlap = false, off_grid = false },
  } do
    it("initialises: " .. name, function()
      local found, sorts, sizes = { overlap = false, off_grid = false }, {}, {}
      for _ = 1, 60 do
        local level = ops[name](random)
        sizes[#level] = true
        found.overlap = found.overlap or #level:overlaps() > 0
        for _, piece in level:pieces() do
          local lift = perch.level.bounds(piece).bottom - GROUND - 0.015
          assert(piece.x >= 0 and piece.x <= 5 and piece.y <= 2 and lift > -1e-5)
          found.off_grid = found.off_grid or not (is_on_grid(piece.x) and is_on_grid(lift))
          sorts[piece.type], sorts[piece.rotation], sorts[piece.material] = true, true, true
        end
      end
      assert.same(expected, found)
      assert.is_true(sizes[8] and sizes[16] and not sizes[7] and not sizes[17])
      assert.equal(8 + 4 + 3, #require("perch.internal.ordered").keys(sorts))
    end)
  end

  it("starts from compound blocks that stand", function()
    local compound = structure.operators({ min_blocks = 1, max_blocks = 6 }).compound
    local whole = 0
    for _ = 1, 60 do
      local level = compound(random)
      assert.near(GROUND, level:bounds().bottom, 0.02)
      whole = whole + (#level >= 2 and #level:overlaps() == 0 and perch.physics.stands(level) and 1 or 0)
    end
    assert.is_true(whole >= 20)
  end)

  it("crosses by sample and by common blocks", function()
    local a, b = ops.random(random), ops.random(random)
    for index = 1, 3 do
      b:set(index, a:get(index))
    end
    local child, none = ops.sample(a, b, random)
    assert.is_nil(none)
    assert.equal((#a + #b) // 2, #child)
    assert.equal(#child, #only_in(child, perch.level.new()))
    for _, piece in ipairs(only_in(child, a)) do
      assert.equal(0, #only_in(perch.level.new { pieces = { piece } }, b))
    end
    local first, second = ops.common(a, b, random)
    assert.equal(#a + #b, #first + #second)
    assert.near(#first, #second, 1)
    assert.equal(#first - 3, #only_in(first, second))
    assert.is_true(#only_in(first, a) > 0 and #only_in(first, b) > 0)
    assert.equal(a:xml(), ops.common(a, a, random):xml())
  end)

  for _, field in ipairs { "type", "rotation", "x", "y", "material" } do
    it("mutates only the " .. field .. " of one block", function()
      for _ = 1, 20 do
        local before = perch.level.new { pieces = { { type = "RectBig", x = 2, y = 0 } } }
        before:add { type = "SquareTiny", x = 3, y = -1, rotation = 135 }
        local after = before:copy()
        assert.is_true(ops[field](after, random))
        assert.equal(1, #only_in(after, before))
        local old, new = only_in(before, after)[1], only_in(after, before)[1]
        assert.is_true(math.abs(old.x - new.x) + math.abs(old.y - new.y) <= 1 and new.rotation % 45 == 0)
        new[field] = old[field]
        assert.same(old, new)
      end
    end)
  end

  it("builds without overlap or gaps, and mostly what stands", function()
    local building, standing = structure.operators { min_blocks = 1, max_blocks = 12 }, 0
    for _ = 1, 40 do
      local level = perch.level.new()
      for _ = 1, 8 do
        building[random:pick { "drop", "frame", "bridge", "mirror", "remove" }](level, random)
        level = random:chance(0.1) and building.splice(level, level, random) or level
        assert(#level:overlaps() == 0 and structure.gaps(level) == 0 and #level <= 12)
      end
      standing = standing + (perch.physics.stands(level) and 1 or 0)
    end
    assert.is_true(standing >= 30)
  end)

  it("bridges two supports of one height, and nothing else", function()
    local level = dropped({ "SquareHole", 1 }, { "SquareHole", 3 })
    assert.is_true(ops.bridge(level, random))
    assert.equal(2, level:get(3).x)
    assert.is_true(perch.physics.stands(level))
    assert.is_false(ops.bridge(dropped({ "SquareHole", 1 }, { "SquareSmall", 2 }), random))
    assert.is_false(ops.bridge(dropped({ "SquareHole", 1 }, { "SquareHole", 4.5 }), random))
  end)

  it("removes only what carries nothing, and never a platform", function()
    local remove = structure.operators({ min_blocks = 1 }).remove
    for _ = 1, 10 do
      local level = dropped({ "Platform", 1 }, { "RectFat", 1 }, { "SquareHole", 1 }, { "SquareTiny", 1 })
      assert.is_true(remove(level, random) and remove(level, random))
      assert.is_false(remove(level, random))
      assert.same({ "Platform", "RectFat" }, { level:get(1).type, level:get(2).type })
    end
  end)

  it("mirrors into a symmetric structure", function()
    local mirror, largest = structure.operators({ min_blocks = 1, left = -9, right = 9 }).mirror, 0
    for _ = 1, 20 do
      local level = dropped({ "RectBig", 1 }, { "RectSmall", 0.3, 90 }, { "SquareSmall", 1.5 })
      assert.is_true(mirror(level, random))
      local box = level:bounds()
      for _, piece in level:pieces() do
        local twins = 0
        for _, twin in level:pieces { type = piece.type } do
          local opposite = math.abs(twin.x + piece.x - box.left - box.right) < 1e-5
          twins = twins + (opposite and twin.y == piece.y and 1 or 0)
        end
        assert.equal(1, twins)
      end
      largest = math.max(largest, #level)
    end
    assert.equal(6, largest)
  end)

  it("tells one structure from several", function()
    local level = dropped({ "Platform", 6 }, { "RectTiny", 6 }, { "RectBig", 1, 90 }, { "RectBig", 2, 90 })
    assert.same({ { 2 }, { 3 }, { 4 } }, structure.parts(level))
    level:drop { type = "RectBig", x = 1.5 }
    assert.same({ { 3, 4, 5 }, { 2 } }, structure.parts(level))
  end)

  it("has penalties and fitness functions that follow the papers", function()
    local function score(name, level)
      return perch.fitness.load(("scripts/%s.lua"):format(name))(level)
    end
    local function squares(...)
      local level = perch.level.new()
      for _, bottom in ipairs { ... } do
        level:add { type = "SquareHole", x = 0, y = GROUND + bottom + 0.42 }
      end
      return level
    end
    assert.equal(30, score("penalties/overlap", squares(0, 0.5, 1, 3)))
    assert.near(5, score("penalties/ground", squares(0.5, 3)), 1e-9)
    assert.equal(0, score("penalties/ground", squares(0.09, 3)))
    assert.near(10 * (0.5 + 1.66), score("penalties/gaps", squares(0.5, 3)), 1e-9)
    assert.equal(0, score("penalties/falls", squares(0.015)))
    assert.equal(1, score("penalties/falls", squares(1)))
    local falling = squares(0.015)
    falling:add { type = "SquareHole", x = 3, y = -2 }
    local greatest = score("objectives/greatest_speed", falling)
    assert.is_true(greatest > 0.3)
    assert.near(greatest / 2, score("objectives/mean_speed", falling), 0.01)
    falling:add { type = "BasicSmall", x = 6, y = 3 }
    assert.near(100, score("objectives/mean_speed", falling), 1)
  end)

  it("finds the slope at which a post tips, which its shape gives", function()
    local tilt = perch.fitness.load("scripts/objectives/tilt.lua", { parameters = { step = 2 } })
    assert.near(-math.deg(math.atan(0.22 / 2.06)), tilt(dropped { "RectBig", 1, 90 }), 2)
    assert.near(-math.deg(math.atan(0.22 / 0.85)), tilt(dropped { "RectSmall", 1, 90 }), 2)
    assert.equal(1, tilt(perch.level.new { pieces = { { type = "RectBig", y = 0 } } }))
  end)

  it("makes a structure playable, if it stands", function()
    local bare = dropped({ "SquareHole", 1 }, { "SquareHole", 2.6 }, { "RectBig", 1.8 })
    local level = assert(structure.playable(bare, { pigs = 2 }))
    assert.same({ 3, 2, 2 }, { #bare, level:count { kind = "pig" }, #level:birds() })
    bare:set(3, { y = 2 })
    assert.same({ nil, "the structure does not stand" }, { structure.playable(bare) })
  end)

  it("refuses senseless limits", function()
    support.raises("must be in order", structure.operators, { min_blocks = 30 })
    support.raises("left must not be past right", structure.operators, { left = 6 })
    support.raises("above the ground", structure.operators, { top = -4 })
    support.raises("at least one material", structure.operators, { materials = {} })
    support.raises("did you mean 'stone'", structure.operators, { materials = { "ston" } })
    support.raises("perch.Level expected", ops.x, {}, random)
    assert.is_false(ops.x(perch.level.new(), random))
  end)
end)
