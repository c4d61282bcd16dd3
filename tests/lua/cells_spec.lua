local perch = require "perch"
local support = require "tests.support"
local sentence = perch.sentence

local paper, dense, sparse = sentence.codec "paper", sentence.cells "dense", sentence.cells "sparse"
local SIDE = dense.side

local function characters(text)
  local list = {}
  for character in text:gmatch "." do
    list[#list + 1] = character
  end
  return list
end

-- An image whose lowest rows are these, with dots for all the rest.
local function image(rows)
  local padded = {}
  for index, row in ipairs(rows) do
    padded[index] = row .. ("."):rep(SIDE - #row)
  end
  return ("."):rep(SIDE * (SIDE - #rows)) .. table.concat(padded)
end

local function tower()
  local level = perch.level.new()
  level:add { type = "Platform", x = 6, y = 0 }
  level:drop { type = "TNT", x = 6 }
  for _ = 1, 3 do
    level:drop { type = "RectSmall", x = 1.3, rotation = 90, material = "ice" }
    level:drop { type = "RectSmall", x = 2.7, rotation = 90, material = "stone" }
    level:drop { type = "BasicSmall", x = 2 }
    level:drop { type = "RectBig", x = 2 }
    level:drop { type = "RectBig", x = 2 }
  end
  return level
end

describe("rows of characters", function()
  it("fill a piece's cells or mark its centre", function()
    local words = { "RectTiny:wood@-0.3 BasicSmall@0.3", "TNT@-0.4" }
    assert.equal("..dddd..@@@@/!!!!!!/", table.concat(dense:spell(words)))
    assert.equal("....d.....@/...!/", table.concat(sparse:spell(words)))
  end)

  it("have 61 types, each of which reads back anywhere on the grid", function()
    local seen = {}
    for character in dense.alphabet:sub(2):gmatch "." do
      for _, column in ipairs { 0, 1, 40, 92, 93 } do
        local row = characters(("."):rep(column) .. character .. "/")
        local words = sparse:read(row)
        assert.same(row, sparse:spell(words))
        assert.same(words, dense:read(dense:spell(words)))
        assert.same(words, (paper:encode((sentence.decode(words)))))
        seen[words[1]:match "^[^@]*"] = true
      end
    end
    local count = 1
    for _ in pairs(seen) do
      count = count + 1
    end
    assert.equal(61, count)
  end)

  it("cut a run of like pieces at their joints", function()
    assert.same({ "RectTiny:wood@-0.3 RectTiny:wood@0.1" }, dense:read(characters "..dddddddd"))
  end)

  it("mend holes, and drop crumbs, empty rows and cells past the grid", function()
    assert.same({ "RectSmall:wood@0.1" }, dense:read(characters "c...ccc.c!cc//..a/"))
    assert.same({}, sparse:read(characters(("."):rep(94) .. "@/")))
  end)

  it("refuse what is no character, word or fill", function()
    support.raises("cell 3 holds byte 63", dense.read, dense, characters "..?")
    support.raises("does not describe part of a level", dense.spell, dense, { "Brick@1" })
    support.raises("did you mean 'dense'", sentence.cells, "dens")
    support.raises("required", sentence.cells)
  end)
end)

describe("images", function()
  it("fill a piece's cells or mark its centre", function()
    local level = perch.level.new()
    level:drop { type = "RectTiny", x = -0.3, material = "stone" }
    level:add { type = "TNT", x = 1e5, y = 0 }
    level:add { type = "TNT", x = 0, y = 7 }
    assert.equal(image { "..DDDD", "..DDDD" }, dense:draw(level))
    assert.equal(image { "....D", "" }, sparse:draw(level))
  end)

  for name, cells in pairs { dense = dense, sparse = sparse } do
    it("are repaired to the level that was drawn, when " .. name, function()
      local level = tower()
      local repaired = cells:repair(cells:draw(level))
      assert.equal(level:count(), repaired:count())
      assert.is_true(perch.measures.is_copy(level, repaired))
      assert.equal(3, repaired:count { material = "ice" })
      assert.is_true(perch.physics.stands(repaired))
    end)

    it("are repaired from noise to a level with no overlaps, when " .. name, function()
      local random, noise = perch.random.new(1), {}
      for cell = 1, SIDE * SIDE do
        local type = random:integer(1, 3) == 1 and 1 or (cell // 7 % 13 + cell // 500) % 61 + 1
        noise[cell] = cells.alphabet:sub(type, type)
      end
      local level = cells:repair(table.concat(noise))
      assert.is_true(level:count() > 10)
      assert.same({}, level:overlaps(0.03))
    end)
  end

  it("are repaired of missing and extra cells", function()
    local level = dense:repair(image { "@", "..cccc.ccc.c", "..c.cccccc..." })
    assert.equal(1, level:count())
    assert.equal("RectSmall", level:get(1).type)
    assert.near(-0.1, level:get(1).x, 1e-9)
    assert.near(-3.375, level:get(1).y, 1e-9)
  end)

  it("lose the higher of two pieces that overlap, and keep a floating piece in the air", function()
    local drawn = image { "....................@", "", "", "", "", "", "....!", "...f", "", "", "", "" }
    local level = sparse:repair(drawn)
    assert.same({ "SquareHole", "BasicSmall" }, { level:get(1).type, level:get(2).type })
    assert.equal(2, level:count())
    assert.near(-2.4, level:get(2).y, 1e-9)
  end)

  it("give an empty level when blank, and an error when malformed", function()
    assert.equal(0, dense:repair(image {}):count())
    support.raises("an image has 9216 cells, not 3", dense.repair, dense, "...")
    support.raises("cell 9122 holds byte 0", dense.repair, dense, image { ".\0" })
  end)
end)
