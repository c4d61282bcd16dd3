local perch = require "perch"
local support = require "tests.support"

local levels = assert(perch.builder.build_all(4, { seed = 3, pieces = { 12, 25 }, verify = false }))
local edits = perch.structure.edits()

local function pieces_of(level)
  local pieces = {}
  for _, piece in level:pieces() do
    pieces[perch.json.encode(piece)] = piece
  end
  return pieces
end

local function wander(level, chosen, steps, seed, visit)
  local random, names = perch.random.new(seed), require("perch.internal.ordered").keys(chosen)
  for _ = 1, steps do
    chosen[random:pick(names)](level, random, levels[1])
    visit(level)
  end
end

describe("an edit", function()
  for name, edit in pairs(edits) do
    it(name .. " changes a level, which then stands; or says that it did nothing", function()
      local random, changed = perch.random.new(1), 0
      for index = 1, 8 do
        local parent = levels[index % #levels + 1]
        local child = parent:copy()
        local applied = edit(child, random, levels[1])
        assert.equal(applied, child:xml() ~= parent:xml())
        assert.same({}, child:overlaps())
        changed = changed + (applied and index <= 4 and perch.physics.stands(child) and 1 or 0)
      end
      assert.is_true(changed >= 1)
    end)
  end

  it("reaches every type of piece, every material, and slopes", function()
    local seen = {}
    wander(levels[2]:copy(), perch.structure.edits { max_pieces = 60 }, 1500, 1, function(level)
      for _, piece in level:pieces() do
        seen[piece.type], seen[piece.material or "none"] = true, true
        seen.slope = seen.slope or piece.kind == "platform" and piece.rotation % 90 ~= 0
      end
    end)
    for _, list in ipairs { perch.level.types, perch.level.materials, { "slope" } } do
      for _, name in ipairs(list) do
        assert.is_true(seen[name], name)
      end
    end
  end)

  it("keeps to its limits, and leaves a block and a pig", function()
    local level = perch.level.new()
    level:drop { type = "RectBig", x = 2 }
    level:drop { type = "BasicSmall", x = 2 }
    wander(level, perch.structure.edits { max_pieces = 9, left = 0, right = 5, top = 0 }, 400, 2, function()
      local box = level:bounds()
      assert.is_true(#level - level:count { kind = "platform" } <= 9)
      assert.is_true(box.left >= 0 and box.right <= 5 and box.top <= 0)
      assert.is_true(level:count { kind = "pig" } > 0 and level:count { kind = "block" } > 0)
    end)
  end)

  it("never touches a locked piece, its attributes, or the scene", function()
    local level = levels[3]:copy()
    level:set_attribute(1, "id", "mine")
    level:set_scene { camera_x = 1 }
    local locked, size = pieces_of(level), #level
    wander(level, perch.structure.edits { locked = level }, 200, 3, function() end)
    local after = pieces_of(level)
    for key in pairs(locked) do
      assert.is_truthy(after[key], key)
    end
    assert.same({ true, "mine", 1 }, { #level > size, level:attribute(1, "id"), level:scene().camera_x })
    support.raises("'locked' must be a level", perch.structure.edits, { locked = 3 })
  end)

  it("lets down what rested on a removed piece", function()
    local level = perch.level.new()
    level:drop { type = "RectFat", x = 2 }
    level:drop { type = "RectBig", x = 2 }
    local only_the_base = perch.level.new { pieces = { level:get(2) } }
    for seed = 1, 40 do
      local child = level:copy()
      if edits.remove(child, perch.random.new(seed)) and child:get(1).type == only_the_base:get(1).type then
        return assert.near(perch.level.ground + 0.015, child:bounds().bottom, 1e-6)
      end
    end
    error "the base was never removed"
  end)
end)

describe("mess", function()
  it("is lower for a pig in a frame than for the same pieces strewn about", function()
    local framed = perch.sentence.decode { "RectSmall/90@1.2 BasicSmall@2 RectSmall/90@2.8", "RectBig@2" }
    local strewn = perch.sentence.decode { "RectSmall/90@0 BasicSmall@2 RectSmall/90@4 RectBig@7" }
    assert.is_true(perch.structure.mess(framed) + 4 < perch.structure.mess(strewn))
  end)
end)

describe("the limits", function()
  local limits = perch.fitness.load("scripts/penalties/limits.lua", { parameters = { max_pieces = 2 } })
  local function excess(...)
    return limits(perch.level.new { pieces = { ... } })
  end
  local pig = { type = "BasicSmall", x = 5, y = -3 }

  it("pass a level in view and in range, and grow with each excess", function()
    assert.equal(0, excess(pig, { type = "RectBig", x = 5, y = 9 }, { type = "Platform" }))
    assert.equal(1, excess(pig, pig, pig))
    assert.is_true(excess { type = "RectBig", x = 0, y = 9.5 } > 0)
    assert.is_true(excess { type = "RectBig", x = -7, y = -3 } > 0)
    assert.is_true(excess { type = "RectBig", x = 12.5, y = -3 } > 0)
  end)

  it("put a pig out of range just where no shot can be aimed at it", function()
    local game <close> = assert(perch.play.new(perch.level.new { pieces = { pig }, birds = { "BirdRed" } }))
    for y = 0.5, 8 do
      local is_in_range = excess { type = "BasicSmall", x = 6, y = y } == 0
      assert.equal(game:aim(6, y) ~= nil, is_in_range, y)
    end
  end)
end)
