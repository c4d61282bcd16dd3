local perch = require "perch"
local support = require "tests.support"

local physics = perch.physics
local GROUND = perch.level.ground

local function level_of(pieces, scene)
  return perch.level.new { pieces = pieces, scene = scene }
end

local function settle(pieces, options)
  return assert(physics.settle(level_of(pieces), options))
end

local function tower(count, x)
  local level = perch.level.new()
  for _ = 1, count do
    level:drop { type = "SquareSmall", x = x or 0 }
  end
  return level
end

local function near(expected, actual, tolerance)
  assert(math.abs(expected - actual) <= tolerance, ("expected %g, got %g"):format(expected, actual))
end

describe("the rules", function()
  it("rest a flat thin block's centre at -3.375", function()
    local result = settle { { type = "RectBig", y = -3.39 } }
    assert.is_true(result.stable)
    near(-3.375, result.pieces[1].y, 0.002)
    assert.is_true(result.time < 1)
  end)

  it("give each kind its gravity and damping", function()
    local pieces = {}
    for index, type in ipairs { "BasicMedium", "TNT", "BasicSmall", "RectTiny" } do
      pieces[index] = { type = type, x = 2 * index, y = 20 }
    end
    local fallen = settle(pieces, { time = 1 }).pieces
    near(9.81, fallen[1].peak_speed, 0.01)
    near(9.81, fallen[2].peak_speed, 0.01)
    near(9.81 / 2, fallen[3].peak_speed, 0.01)
    near(9.81 / 2 * (1 - math.exp(-1)), fallen[4].peak_speed, 0.03)
    near(9.81 / 2, fallen[1].mean_speed, 0.11)
  end)

  it("mix friction as the geometric mean: on a 35 degree slope wood holds and ice slides", function()
    local function holds(material)
      local x, y = -0.44 * math.sin(math.rad(35)), 0.44 * math.cos(math.rad(35))
      local slope = { type = "Platform", rotation = 35, scale_x = 10 }
      return settle({ slope, { type = "RectBig", material = material, x = x, y = y, rotation = 35 } }).stable
    end
    assert.same({ true, true, false }, { holds "wood", holds "stone", holds "ice" })
  end)

  it("take as much life as the speed of a collision", function()
    local function dropped(type, height)
      local piece = { type = type, y = 0 }
      piece.y = GROUND - perch.level.bounds(piece).bottom + height
      return settle({ piece }).pieces[1]
    end
    local hurt = dropped("BasicMedium", 0.5)
    near(math.sqrt(2 * 9.81 * 0.48), hurt.damage, 0.25)
    assert.is_false(hurt.broken)
    assert.equal("destroyed", dropped("BasicMedium", 1.1).reason)
    assert.is_false(dropped("BasicBig", 1.1).broken)
    assert.equal("destroyed", dropped("BasicSmall", 0.6).reason)
  end)

  it("explode TNT that breaks: 3 / d damage within 2 units, and an outward push", function()
    local result = settle {
      { type = "TNT", y = 0 },
      { type = "BasicBig", x = 1.5, y = -3.005 },
      { type = "BasicBig", x = -2.6, y = -3.005 },
    }
    local blast, hit, spared = table.unpack(result.pieces)
    assert.equal("destroyed", blast.reason)
    local distance = math.sqrt(1.5 ^ 2 + (blast.y + 3) ^ 2)
    near(3 / distance, hit.damage, 0.1)
    near(1.5 / distance, hit.peak_speed, 0.15)
    assert.is_true(hit.x > 1.55)
    near(0, spared.damage, 0.01)
  end)

  it("pass a blast along a chain of TNT, as far as it reaches", function()
    local pieces = { { type = "TNT", y = 0 } }
    for _, x in ipairs { 3.6, 2.4, 1.2, 7 } do
      pieces[#pieces + 1] = { type = "TNT", x = x, y = GROUND + 0.345 }
    end
    local result = settle(pieces)
    assert.equal(4, result.broken)
    assert.is_false(result.pieces[5].fell)
  end)

  it("remove a piece that is wholly outside the world", function()
    local pieces = { { type = "RectBig", x = 17.3, y = -3.38 }, { type = "RectBig", x = -19, y = -3.38 } }
    local result = settle(pieces)
    assert.is_nil(result.pieces[1].reason)
    assert.equal("left", result.pieces[2].reason)
    assert.is_true(physics.stands(level_of(pieces, { width = 3 })))
  end)

  it("can be overridden, and refuse what the solver could not survive", function()
    assert.is_true(settle({ { type = "RectBig", y = 2 } }, { rules = { gravity = 0 } }).stable)
    assert.equal(0, settle({ { type = "TNT", y = 0 } }, { rules = { TNT = { life = 100 } } }).broken)
    local rules = physics.rules { ice = { life = 2.5 } }
    assert.same({ 2.5, 0.74, 5 }, { rules.ice.life, rules.ice.friction, rules.stone.life })
    assert.same(rules, physics.rules(rules))
    support.raises("did you mean 'gravity'", physics.rules, { gravty = 1 })
    support.raises("'wood.density' must be from", physics.rules, { wood = { density = 0 } })
    for _, bad in ipairs { 0 / 0, math.huge, -math.huge } do
      for name, value in pairs(physics.rules()) do
        for inner in pairs(type(value) == "table" and value or { false }) do
          assert.has_error(function()
            physics.rules { [name] = inner == 1 and bad or { [inner] = bad } }
          end)
        end
      end
    end
  end)
end)

describe("a verdict", function()
  it("counts dropping and turning, but not rising", function()
    assert.is_true(settle({ { type = "RectBig", y = -3.2 } }).stable)
    assert.equal("dropped", settle({ { type = "RectBig", y = -3.15 } }).reason)
    assert.equal("turned", settle({ { type = "SquareSmall", y = -3.21, rotation = 20 } }).reason)
    local sunk = settle { { type = "SquareHole", y = -3.4 } }
    assert.is_true(sunk.stable and sunk.pieces[1].y > -3.1)
  end)

  it("takes a script's limits, and with `robust` refuses a narrow escape", function()
    local level = level_of { { type = "RectBig", y = -3.22 } }
    assert.is_true(physics.stands(level))
    assert.is_false(physics.stands(level, { limits = { drop = 0.1 } }))
    assert.is_false(physics.stands(level, { robust = true }))
    assert.is_true(physics.stands(tower(4), { robust = true }))
    local tangled = tower(1)
    tangled:add { type = "SquareSmall", x = 0.405, y = -3.27 }
    assert.same({ true, false }, { physics.stands(tangled), physics.stands(tangled, { robust = true }) })
  end)

  it("is the same from the quick test and the full one, and for any number of jobs", function()
    local levels = assert(perch.builder.build_all(24, { verify = false, pieces = { 10, 30 } }))
    for index = 1, #levels, 2 do
      levels[index]:add { type = "RectBig", x = -5, y = -3.3 + index / 100 }
    end
    perch.system.jobs(1)
    local alone = physics.settle_all(levels)
    perch.system.jobs(3)
    assert.same(alone, physics.settle_all(levels))
    local seen = {}
    for index, stands in ipairs(physics.stands_all(levels)) do
      assert.equal(alone[index].stable, stands)
      seen[stands] = true
    end
    assert.is_true(seen[true] and seen[false])
  end)

  it("comes with frames, and with the level as it ended", function()
    local level = level_of { { type = "TNT", y = 0 }, { type = "RectBig", x = 5, y = -2 } }
    local result = physics.settle(level, { record = 0.1 })
    local first, last = result.frames[1], result.frames[#result.frames]
    assert.same({ 0, -2 }, { first.time, first.pieces[2].y })
    near(0.1, result.frames[2].time, 1e-9)
    assert.same({ result.time, false }, { last.time, last.pieces[1] })
    local after = physics.after(level, result)
    assert.same({ 1, "1" }, { #after, after:attribute(1, "id") })
    near(-3.375, after:get(1).y, 0.006)
  end)
end)

describe("an unusual level", function()
  it("may be empty, or have platforms of no size or of a negative one", function()
    assert.is_true(settle({}).stable)
    local block = { type = "RectTiny", y = 0.44 }
    assert.is_true(settle({ { type = "Platform", scale_x = -2, scale_y = -1 }, block }).stable)
    assert.is_false(settle({ { type = "Platform", scale_x = 0 }, block }).stable)
  end)

  it("cannot hold NaN or infinity, and survives huge numbers", function()
    for _, field in ipairs { "x", "y", "rotation", "scale_x", "scale_y" } do
      for _, value in ipairs { 0 / 0, math.huge, 1e300, -1e30, 1e6, -9999, 1e-300 } do
        for _, type in ipairs { "Platform", "TNT" } do
          local made, level = pcall(level_of, { { type = type, [field] = value }, { type = "Circle" } })
          assert.is_false(made and value - value ~= 0)
          for _, piece in ipairs(made and physics.settle(level, { time = 1 }).pieces or {}) do
            assert.equal(0, (piece.x + piece.y + piece.rotation) * 0)
          end
        end
      end
    end
  end)

  it("is refused when thousands of pieces lie on one spot", function()
    local pieces = {}
    for index = 1, 3000 do
      pieces[index] = { type = "RectBig" }
    end
    local result, message = physics.settle(level_of(pieces))
    assert.is_nil(result)
    support.contains(message, "too crowded")
    assert.same({ false, true }, physics.stands_all { level_of(pieces), tower(2) })
    support.contains(select(2, perch.play.new(level_of(pieces))), "too crowded")
  end)

  it("may have 1,000 pieces", function()
    local pieces = {}
    for index = 0, 999 do
      local x, y = index % 100 * 0.5 - 5, GROUND + 0.23 + index // 100 * 0.445
      pieces[index + 1] = { type = "SquareSmall", x = x, y = y }
    end
    assert.is_true(physics.stands(level_of(pieces, { width = 6 })))
  end)
end)

describe("outside data", function()
  if not support.shared "unity" then
    return pending "needs the outside data of docs/data.md"
  end

  it("agrees with 153 of the game's 154 recordings", function()
    local levels, stood = support.recordings()
    local agreed = 0
    for index, stands in ipairs(physics.stands_all(levels)) do
      agreed = agreed + (stands == stood[index] and 1 or 0)
    end
    assert.equal(154, #levels)
    assert.is_true(agreed >= 153, agreed)
  end)

  it("has 196 of the 200 corpus levels stand", function()
    local levels = assert(perch.files.load_levels(support.shared "corpus"))
    assert.is_true(perch.measures.stability(levels) >= 196 / 200)
  end)
end)
