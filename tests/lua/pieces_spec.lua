-- The codec whose vocabulary is closed.
local perch = require "perch"
local round_trip = dofile "recipes/support/round_trip.lua"
local support = require "tests.support"

local sentence = perch.sentence
local codec = sentence.codec "pieces"
local ROUGH = { rough = true }

local function words_of(text)
  local words = {}
  for word in text:gmatch "%S+" do
    words[#words + 1] = word
  end
  return words
end

local function refused(text, guide)
  return (select(2, sentence.decode(words_of(text), guide or { supported = true })))
end

local function scattered(random, reach)
  local scene = { width = random:integer(1, 9), camera_y = random:integer(-9, 9) / 4 }
  local level = perch.level.new { scene = scene }
  for _ = 1, 40 do
    local piece = { type = random:pick(perch.level.types), rotation = random:uniform(-720, 720) }
    piece.x, piece.y = random:uniform(-reach, reach), random:uniform(-reach, reach)
    if piece.type == "Platform" then
      piece.scale_x, piece.scale_y = random:uniform(-70, 70), random:uniform(0.1, 30)
    elseif not piece.type:find "^Basic" and piece.type ~= "TNT" then
      piece.material = random:pick(perch.level.materials)
    end
    level:add(piece)
  end
  return level
end

describe("the pieces codec", function()
  it("says a pair in one word, and a row like the last in another", function()
    local level = perch.level.new()
    for _, type in ipairs { "RectFat", "SquareSmall" } do
      level:drop { type = type, material = "stone", x = 2.5 }
      level:drop { type = type, material = "stone", x = 4 }
    end
    level:drop { type = "RectBig", material = "ice", x = 3.25 }
    level:drop { type = "BasicSmall", x = 2.75 }
    local expected = "wide=2.5 tall=1.5 axis=3 axis+0.25 RectFat of=stone at=0.75 SquareSmall again "
      .. "RectBig of=ice at=0 BasicSmall left at=0.5"
    assert.same({ words_of(expected), {} }, { codec:encode(level) })
  end)

  it("says any level in its own words: any piece, at any angle and place, in any scene", function()
    local known, random = {}, perch.random.new(3)
    for _, word in ipairs(codec:vocabulary()) do
      assert.is_nil(known[word])
      known[word] = true
    end
    for _, reach in ipairs { 0.5, 3, 3, 10, 40, 1e6 } do
      local level = scattered(random, reach)
      local words, losses = codec:encode(level)
      for _, word in ipairs(words) do
        assert.is_true(known[word], word)
      end
      local back = sentence.decode(words)
      assert.same({}, losses)
      assert.is_true(round_trip.error(level, back) < 0.005)
      assert.same(level:scene(), back:scene())
    end
    assert.is_nil(sentence.codec("rows"):vocabulary())
    assert.same({}, (codec:encode(perch.level.new())))
  end)

  it("is measured by a round trip that notices a wrong place, angle or material", function()
    local level = perch.level.new { pieces = { { type = "RectBig", x = 1 } } }
    for _, change in ipairs { { x = 1.1 }, { rotation = 10 }, { material = "ice" }, { type = "TNT" } } do
      local other = level:copy()
      other:set(1, change)
      assert.is_true(round_trip.error(level, other) > 0.05)
    end
  end)

  it("says what is lost without corrections", function()
    local hanging = perch.level.new { pieces = { { type = "TNT", y = -1.155 } } }
    assert.same({ "piece 1 (TNT) comes to lie 2.00 lower" }, select(2, codec:encode(hanging, ROUGH)))
    local far = perch.level.new { pieces = { { type = "TNT", x = 100, y = -3.155 } } }
    support.contains(select(2, codec:encode(far, ROUGH))[1], "aside")
  end)

  it("says hills, slopes and mirrored triangles without corrections", function()
    local level = sentence.decode(words_of("axis=3 Platform length+5 grounded top=-3 top+0.5 at=0 "
      .. "Platform tilt+45 length+2 thickness+2 top=-3 top+0.5 left at=1.6 Triangle at=0.5"))
    assert.near(-3.55, perch.level.bounds(level:get(1)).bottom, 1e-6)
    assert.same({ 135, 0, 90 }, { level:get(2).rotation, level:get(3).rotation, level:get(4).rotation })
    assert.is_true(round_trip.error(level, (sentence.decode((codec:encode(level, ROUGH))))) < 0.005)
  end)

  it("lets blocks that touched slide clear of each other on the grid", function()
    local level = sentence.decode(words_of "SquareSmall at=0 at=0.4 at=0.85 RectBig at=1")
    assert.same({}, level:overlaps())
    assert.equal(level:get(1).y, level:get(5).y)
    assert.equal(level:get(6).y, level:get(7).y)
  end)

  it("refuses a word that is not one", function()
    for _, word in ipairs(words_of "at= at=9 at=-1 at=0,5 of= of=gold fix=z + tilt=5 RectBig/") do
      support.raises("does not describe", sentence.decode, { word })
    end
    assert.same({ 1, 2, 3, 4, 5 }, refused("at=0 again next +1 make=ice", {}))
  end)

  for _, name in ipairs { "corpus", "structures" } do
    it("keeps the " .. name .. " levels standing, and every piece within 0.05", function()
      local folder = support.shared(name)
      if not folder then
        return pending "needs the outside data of docs/data.md"
      end
      local paths = table.move(assert(perch.files.expand(folder)), 1, 20, 1, {})
      local figures = round_trip.measure(assert(perch.files.load_levels(paths)), codec)
      assert.equal(figures.standing, figures.close)
      assert.is_true(figures.kept >= 0.98 * figures.standing)
    end)
  end
end)

describe("the guide, on the words of the pieces codec", function()
  it("refuses a piece that would tip, or crowd another", function()
    assert.same({ 5 }, refused "SquareSmall at=0 RectBig right at=0.5 at=0.1")
    assert.same({ 4 }, refused "SquareHole at=0.7 TNT at=0")
  end)

  it("keeps a structure to its rows, its stated height and its own ground", function()
    assert.same({ 7 }, refused "wide=1 tall=3 SquareHole at=0 at=0 RectFat at=2")
    assert.same({ 5 }, refused "wide=1 tall=0.5 SquareHole at=0 at=0")
    assert.same({ 8 }, refused "wide=1 tall=1 SquareHole at=0 wide=1 tall=1 RectFat at=0")
  end)

  it("gives a block an allowed material, and keeps to the limit on pigs", function()
    local level = sentence.decode(words_of "RectBig of=wood at=0", { forbidden = { "wood" } })
    assert.equal("stone", level:get(1).material)
    assert.same({ 1, 2 }, refused("Circle at=0", { forbidden = { "Circle" } }))
    assert.same({ 2 }, refused("BasicSmall at=1 at=0", { max_pigs = 1 }))
  end)
end)
