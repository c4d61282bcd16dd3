local perch = require "perch"
local support = require "tests.support"

local builder = perch.builder

local function sample(count, options)
  options.verify = false
  return assert(builder.build_all(count, options))
end

local function each_block(levels, visit)
  for _, level in ipairs(levels) do
    for _, piece in level:pieces { kind = "block" } do
      visit(piece, level)
    end
  end
end

describe("the builder", function()
  local levels = sample(200, {})

  it("makes rich and varied levels on the competition's stage", function()
    local summary = perch.measures.summarise(levels, { simulate = false })
    assert.is_true(summary.medians.pieces >= 45)
    assert.equal(1, summary.new)
    local pigs, tnt, floating, hills = {}, {}, 0, 0
    for _, level in ipairs(levels) do
      local box = level:bounds()
      assert.is_true(box.left >= -3 and box.right <= 9 and box.top <= 6)
      assert.same({}, level:overlaps())
      pigs[level:count { kind = "pig" }], tnt[level:count { kind = "tnt" }] = true, true
      for _, platform in level:pieces { kind = "platform" } do
        floating = floating + (platform.scale_y < 1 and 1 or 0)
        hills = hills + (platform.scale_y == 1 and 1 or 0)
      end
    end
    assert.is_true(not pigs[0] and pigs[1] and pigs[10] and tnt[0] and tnt[4])
    assert.is_true(floating > 20 and hills > 20)
  end)

  it("makes levels that words keep exactly", function()
    local codec = perch.sentence.codec "structures"
    for _, level in ipairs(levels) do
      local words, losses = codec:encode(level)
      local rebuilt, box = perch.sentence.decode(words), level:bounds()
      assert.same({}, losses)
      assert.equal(#level, #rebuilt)
      assert.near(box.top, rebuilt:bounds().top, 1e-6)
      assert.is_true(perch.measures.is_copy(rebuilt, level))
    end
  end)

  it("makes levels that nearly all stand, and drops those that do not", function()
    assert.is_true(perch.measures.stability(table.move(levels, 1, 40, 1, {})) >= 0.9)
    local flimsy = { blocks = { RectMedium = 1, SquareTiny = 2 }, pig_types = { BasicBig = 1 }, tnt = 3 }
    assert.equal(1, perch.measures.stability(assert(builder.build_all(12, flimsy))))
  end)

  it("gives the same levels for any jobs and any count", function()
    local jobs = perch.system.jobs()
    perch.system.jobs(1)
    local alone = builder.build_all(6, { seed = 5 })
    perch.system.jobs(3)
    for index, level in ipairs(builder.build_all(4, { seed = 5 })) do
      assert.equal(alone[index]:xml(), level:xml())
    end
    perch.system.jobs(jobs)
    assert.equal(alone[1]:xml(), builder.build({ seed = 5 }):xml())
    assert.not_equal(alone[1]:xml(), builder.build({ seed = 6 }):xml())
    assert.equal(builder.build():xml(), builder.build(builder.defaults()):xml())
  end)

  it("honours forbidden blocks and ranges", function()
    local forbidden = { "wood RectBig", "SquareHole", "ice" }
    local made = sample(30, { forbidden = forbidden, pigs = { 8, 10 }, tnt = 2 })
    each_block(made, function(piece, level)
      assert.is_false(piece.type == "SquareHole" or piece.material == "ice")
      assert.is_false(piece.type == "RectBig" and piece.material == "wood")
      assert.near(9, level:count { kind = "pig" }, 1)
      assert.equal(2, level:count { kind = "tnt" })
    end)
  end)

  it("follows the tables that it is given", function()
    local tables = { blocks = { RectBig = 1 }, upright = { RectFat = 1 }, materials = { stone = 1 } }
    each_block(sample(10, tables), function(piece)
      assert.equal("stone", piece.material)
      assert.equal(piece.rotation == 0 and "RectBig" or "RectFat", piece.type)
    end)
    for _, level in ipairs(sample(10, { hills = 0, platforms = 0 })) do
      assert.equal(0, level:count { kind = "platform" })
    end
  end)

  it("shares materials by row, by structure or by chance", function()
    local function mixed(strategy, key)
      local seen, count = {}, 0
      each_block(sample(10, { structures = 1, strategies = { [strategy] = 1 } }), function(piece, level)
        seen[level] = seen[level] or {}
        local group = seen[level]
        group[key(piece)] = group[key(piece)] or piece.material
        count = count + (group[key(piece)] ~= piece.material and 1 or 0)
      end)
      return count
    end
    local function row(piece)
      return piece.y
    end
    assert.equal(0, mixed("row", row))
    assert.equal(0, mixed("structure", type))
    assert.is_true(mixed("row", type) > 0)
    assert.is_true(mixed("cluster", row) > 0)
    assert.is_true(mixed("chance", row) > mixed("cluster", row))
  end)

  it("says why a request cannot be met", function()
    support.contains(select(2, builder.build { pigs = 100 }), "room for that many pigs")
    support.contains(select(2, builder.build { pieces = 2 }), "that number of pieces")
    support.contains(select(2, builder.build { blocks = { Circle = 1 }, upright = {} }), "no block")
  end)

  it("refuses bad options", function()
    support.raises("did you mean 'pigs'", builder.build, { pig = 3 })
    support.raises("did you mean 'RectBig'", builder.build, { blocks = { RectBug = 1 } })
    support.raises("did you mean 'wood'", builder.build, { forbidden = { "wod RectBig" } })
    support.raises("'pigs' is 5 to 2", builder.build, { pigs = { 5, 2 } })
    support.raises("'tnt' must be a count", builder.build, { tnt = 0 / 0 })
    support.raises("'materials' needs a weight", builder.build, { materials = {} })
  end)
end)

describe("builder.add_pigs", function()
  local function hut()
    local level = perch.level.new()
    level:drop { type = "RectSmall", x = 1.2, rotation = 90 }
    level:drop { type = "RectSmall", x = 2.8, rotation = 90 }
    level:drop { type = "RectBig", x = 2 }
    return level
  end

  it("ranks spots by shelter", function()
    local inside = builder.add_pigs(hut(), { pigs = 1, shelter = 10 }):get(4)
    local outside = builder.add_pigs(hut(), { pigs = 1, shelter = -10 }):get(4)
    assert.is_true(inside.y < -2.8 and math.abs(inside.x - 2) < 0.7)
    assert.is_true(outside.y > -2.4)
  end)

  it("fills a structure so that it still stands", function()
    local level = assert(builder.add_pigs(hut(), { pigs = 5, tnt = 1 }))
    assert.equal(9, #level)
    assert.same({}, level:overlaps())
    assert.is_true(perch.physics.stands(level))
  end)

  it("leaves the level alone when there is too little room within reach", function()
    local level = hut()
    support.contains(select(2, builder.add_pigs(level, { pigs = 40 })), "of 40 pigs")
    assert.equal(3, #level)
    level:add { type = "Platform", x = -2, y = 5, scale_y = 30 }
    support.contains(select(2, builder.add_pigs(level)), "only 0 of 1 pigs")
  end)
end)

describe("builder.give_birds", function()
  it("matches birds to pigs and materials", function()
    for material, bird in pairs { wood = "BirdYellow", stone = "BirdBlack", ice = "BirdBlue" } do
      local level = builder.build { materials = { [material] = 1 }, pigs = 6, verify = false }
      assert.equal(3, #level:birds())
      assert.same({ bird }, builder.give_birds(level, 1):birds())
    end
    assert.same({ "BirdRed" }, builder.give_birds(perch.level.new()):birds())
  end)
end)
