local perch = require "perch"
local support = require "tests.support"

local function hut()
  local level = perch.level.new { birds = { "BirdRed" } }
  level:drop { type = "RectSmall", x = -0.7, rotation = 90, material = "stone" }
  level:drop { type = "RectSmall", x = 0.7, rotation = 90, material = "stone" }
  level:drop { type = "BasicSmall", x = 0 }
  level:drop { type = "RectBig", x = 0, material = "ice" }
  return level
end

describe("a level", function()
  it("counts and iterates by kind, type and material", function()
    local level = hut()
    assert.equal(4, #level)
    assert.equal(1, level:count { kind = "pig" })
    assert.equal(2, level:count { type = "RectSmall", material = "stone" })
    assert.equal(0, level:count { material = "wood" })
    local found = {}
    for index, piece in level:pieces { kind = "block" } do
      found[index] = piece.material
    end
    assert.same({ "stone", "stone", [4] = "ice" }, found)
  end)

  it("drops pieces to where the game rests them", function()
    local level = perch.level.new()
    assert.equal(-3.375, level:get(level:drop { type = "RectBig" }).y)
    assert.near(-3.5 + 0.015 + 0.85 + 0.015 + 0.11, hut():get(4).y, 1e-9)
  end)

  it("drops a piece onto a slope, not onto its bounds", function()
    local level = perch.level.new()
    level:drop { type = "Triangle" }
    local piece = level:get(level:drop { type = "SquareTiny", x = 0.3 })
    assert.is_true(piece.y < level:get(1).y + 0.1)
    assert.same({}, level:overlaps())
  end)

  it("edits a copy without touching the original", function()
    local level = hut()
    local copy = level:copy()
    copy:set(1, { material = "wood", x = -0.8 })
    assert.equal("BasicSmall", copy:remove(3).type)
    copy:set_birds { "BirdBlue", "BirdBlack" }
    assert.equal(hut():xml(), level:xml())
    assert.same({ "wood", -0.8, 90 }, { copy:get(1).material, copy:get(1).x, copy:get(1).rotation })
    assert.equal("RectBig", copy:get(3).type)
    assert.same({ "BirdBlue", "BirdBlack" }, copy:birds())
  end)

  it("has bounds", function()
    assert.near(2.06, hut():bounds().width, 1e-9)
    assert.near(0.47, hut():bounds({ kind = "pig" }).width, 1e-9)
    assert.is_nil(hut():bounds { kind = "tnt" })
    local slab = { type = "Platform", scale_x = -4, rotation = 90 }
    assert.near(2.56, perch.level.bounds(slab).height, 1e-9)
  end)

  it("finds overlaps by separating axes, where bounds alone would be wrong", function()
    local level = perch.level.new {
      pieces = { { type = "RectBig", rotation = 45 }, { type = "RectBig", x = 0.5, rotation = 45 } },
    }
    assert.same({}, level:overlaps())
    level:set(2, { x = 0.2 })
    local overlap = level:overlaps()[1]
    assert.same({ 1, 2 }, { overlap.first, overlap.second })
    assert.near(0.22 - 0.2 / math.sqrt(2), overlap.depth, 1e-9)
    assert.is_true(level:collides { type = "TNT" })
    assert.is_false(level:collides { type = "SquareTiny", x = -0.6, y = 0.6 })
  end)

  it("names the nearest valid word for a mistake", function()
    local level = hut()
    support.raises("did you mean 'kind'", level.count, level, { knid = "pig" })
    support.raises("did you mean 'RectBig'", level.add, level, { type = "rectbig" })
    support.raises("needs a type", level.add, level, { x = 1 })
    support.raises("'x' is", level.add, level, { type = "TNT", x = 0 / 0 })
    support.raises("not from 1 to 4", level.get, level, 5)
    level:close()
    support.raises("closed", level.count, level)
  end)
end)
