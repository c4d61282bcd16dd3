local perch = require "perch"
local support = require "tests.support"
local sentence = perch.sentence

local function hut(level, x, material)
  level:drop { type = "RectSmall", x = x - 0.7, rotation = 90, material = material }
  level:drop { type = "RectSmall", x = x + 0.7, rotation = 90, material = "ice" }
  level:drop { type = "BasicSmall", x = x }
  level:drop { type = "RectBig", x = x, material = material }
end

-- A hut on the ground, one on a platform that floats over it, and one far away on a hill.
local function village()
  local level = perch.level.new { scene = { width = 6, slingshot_x = -12 } }
  hut(level, 1.23, "wood")
  level:add { type = "Platform", x = 1.5, y = 0.777, scale_x = 5, scale_y = 0.5 }
  hut(level, 1.5, "stone")
  level:add { type = "Platform", x = 40, y = -3, scale_x = 4, scale_y = 3 }
  hut(level, 40, "stone")
  return level
end

local function described(level)
  local pieces = {}
  for index, piece in level:pieces() do
    pieces[index] =
      ("%s %s %.3f %.3f %g"):format(piece.type, piece.material, piece.x, piece.y, piece.rotation)
  end
  table.sort(pieces)
  return pieces
end

describe("a codec", function()
  for _, kind in ipairs { "rows", "structures" } do
    it(kind .. " keeps terrain, floating platforms and any width", function()
      local words, losses = sentence.codec(kind):encode(village())
      local level = sentence.decode(words)
      assert.same({}, losses)
      assert.same(described(village()), described(level))
      assert.same(village():scene(), level:scene())
    end)

    it(kind .. " gives back random heaps", function()
      local random = perch.random.new(5)
      for _ = 1, 30 do
        local level = perch.level.new()
        for _ = 1, 25 do
          level:drop { type = perch.level.types[random:integer(1, 5)], x = random:integer(0, 12) * 0.6,
            rotation = random:pick { 0, 90 }, material = random:pick(perch.level.materials) }
        end
        assert.same(described(level), described((sentence.decode((sentence.codec(kind):encode(level))))))
      end
    end)
  end

  it("groups rows by bottom edge", function()
    local level = perch.level.new()
    hut(level, 1, "wood")
    assert.same({ "RectSmall/90:wood@0.3 BasicSmall@1 RectSmall/90:ice@1.7", "RectBig:wood@1" },
      (sentence.codec():encode(level)))
    assert.equal("BasicSmall", sentence.codec():rows(level)[1][2].type)
  end)

  it("gives one structure the same rows anywhere and in any material", function()
    local level = perch.level.new()
    hut(level, 1, "wood")
    hut(level, 5.5, "ice")
    local legs = "RectSmall/90@-0.7 RectSmall/90@0.7"
    assert.same({ "axis@1", "paint:wi", legs, "BasicSmall@0", "RectBig@0",
      "axis@5.5", "paint:i", legs, "BasicSmall@0", "RectBig@0" },
      (sentence.codec("structures"):encode(level)))
  end)

  it("says what the paper's grid loses", function()
    local level = village()
    level:drop { type = "RectTiny", x = 5.04, rotation = 30 }
    for _ = 1, 31 do
      level:drop { type = "RectTiny", x = 8 }
    end
    local words, losses = sentence.codec("paper"):encode(level)
    local text = table.concat(losses, "\n")
    for _, part in ipairs { "94 columns", "30 rows", "61 types", "slingshot" } do
      support.contains(text, part)
    end
    assert.equal(30, #words)
    support.contains(words[1], "RectTiny:wood@5 ")
  end)

  it("says when a piece does not land where it was", function()
    local level = perch.level.new { pieces = { { type = "TNT", y = -1.155 } } }
    assert.same({ "piece 1 (TNT) comes to lie 2.00 lower" }, select(2, sentence.codec():encode(level)))
  end)

  it("refuses a word that is not one", function()
    for _, word in ipairs { "", "Plank@1", "RectBig@", "RectBig@1e9", "paint:x", "paint:wwww", "axis@1 " } do
      support.raises("does not describe", sentence.decode, { word })
    end
  end)
end)

describe("a guide", function()
  local function refused(words, guide)
    return select(2, sentence.decode(words, guide or { supported = true }))
  end

  it("accepts a sound hut", function()
    assert.same({}, refused { "RectSmall/90@-0.7 BasicSmall@0 RectSmall/90@0.7", "RectBig@0", "TNT@0" })
  end)

  for fault, words in pairs {
    ["an overhang"] = { "SquareSmall@0", "RectBig@0.6" },
    ["a piece on a pig"] = { "BasicSmall@0", "RectTiny@0" },
    ["a piece on a slope"] = { "Triangle@0", "SquareTiny@0.1" },
    ["a piece on tilted terrain"] = { "Platform/20*4,1@0,-2", "SquareSmall@0" },
    ["a piece outside the world"] = { "RectBig@17" },
    ["a piece on the slingshot"] = { "RectBig@-8" },
    ["a load that tips what is under it"] = { "SquareSmall@0", "RectBig@0", "TNT@0.7" },
    ["terrain through a piece"] = { "RectBig@0", "Platform@0,-3.3" },
    ["an axis with nothing on it"] = { "axis@1", "axis@2" },
  } do
    it("refuses " .. fault, function()
      assert.same({ #words }, refused(words))
      assert.same({}, refused(words, {}))
    end)
  end

  it("refuses a piece that would be wedged into its neighbour", function()
    assert.same({ 2 }, refused { "SquareHole@0", "SquareHole@0.82", "SquareHole@-0.83" })
  end)

  it("keeps to forbidden blocks and a number of pigs", function()
    local words = { "paint:s", "RectBig@0", "paint:w", "RectBig@0", "BasicSmall@3", "BasicSmall@4" }
    local forbidden = { "stone RectBig" }
    assert.same({ 2, 6 }, refused(words, { forbidden = forbidden, max_pigs = 1 }))
  end)

  it("asks a script's mask, and passes its errors on", function()
    local function mask(pieces, level)
      return pieces[1].y < -3 and #level < 3
    end
    local words = { "SquareSmall@0", "SquareSmall@0", "TNT@2", "TNT@3", "TNT@4" }
    assert.same({ 2, 5 }, refused(words, { mask = mask }))
    support.raises("no thanks", refused, words, { mask = function() error "no thanks" end })
  end)
end)

describe("measures of sentences", function()
  local sentences = { { "a", "b", "c" }, { "b", "c", "b" } }

  it("count distinct runs within sentences", function()
    assert.same({ 3, 6 }, { sentence.distinct(sentences, 1) })
    assert.same({ 3, 4 }, { sentence.distinct(sentences, 2) })
  end)

  it("give the vocabulary by frequency", function()
    assert.same({ { "b", "c", "a" }, { a = 1, b = 3, c = 2 } }, { sentence.vocabulary(sentences) })
  end)
end)
