local perch = require "perch"
local support = require "tests.support"

local function source_level()
  local level = assert(perch.builder.build { seed = 4, pieces = { 20, 26 }, structures = 1, hills = 1 })
  level:set_scene { camera_y = 1.25 }
  level:set_birds { "BirdWhite", "BirdBlue" }
  for index in level:pieces() do
    level:set_attribute(index, "id", tostring(index))
  end
  return level
end

-- How many of a level's movable pieces another has in the very same place, with their attributes.
local function count_kept(source, level)
  local kept = 0
  for index, piece in level:pieces() do
    local id = level:attribute(index, "id")
    local was = id and source:get(tonumber(id))
    local is_same = was and was.type == piece.type and was.x == piece.x and was.y == piece.y
    if is_same and piece.kind ~= "platform" then
      kept = kept + 1
    end
  end
  return kept
end

local function assert_sound(source, levels, count)
  local summary = perch.measures.summarise(levels, { training = { source } })
  assert.same({ count, 1, 1 }, { summary.count, summary.stable, summary.new })
  for _, level in ipairs(levels) do
    assert.same({ source:scene(), source:birds() }, { level:scene(), level:birds() })
    assert.equal(source:count { kind = "platform" }, level:count { kind = "platform" })
    assert.is_true(level:count { kind = "pig" } > 0)
    assert.is_nil(level:xml():find "perch")
  end
end

describe("generate.levels with `like`", function()
  local source = source_level()
  local size = perch.measures.size(source)

  it("gives variations that stand, differ, and keep about the share that was asked for", function()
    for change, range in pairs { [0.3] = { 0.5, 0.8 }, [0.7] = { 0.15, 0.4 } } do
      local levels = perch.generate.levels { like = source, change = change, count = 2 }.levels
      assert_sound(source, levels, 2)
      for _, level in ipairs(levels) do
        local share = count_kept(source, level) / size
        assert.is_true(share >= range[1] and share <= range[2], share)
      end
    end
  end)

  it("gives the same first level however many are asked for", function()
    local one = perch.generate.levels { like = source, count = 1, seed = 3 }.levels[1]
    assert.equal(one:xml(), perch.generate.levels { like = source, count = 2, seed = 3 }.levels[1]:xml())
  end)

  it("starts from a repair of a level that falls", function()
    local falling = source:copy()
    falling:add { type = "RectBig", x = source:bounds().right + 2, y = -2 }
    local level = perch.generate.levels { like = falling, count = 1 }.levels[1]
    assert.is_true(perch.physics.stands(level, { robust = true }))
    assert.is_true(count_kept(source, level) >= size / 2)
  end)

  it("says why a level cannot be varied", function()
    local lone = perch.level.new { pieces = { { type = "RectBig", y = -3.375 } } }
    support.contains(perch.generate.levels { like = lone }.shortfall, "too few pieces")
  end)
end)

describe("generate.levels with `from`", function()
  it("keeps every piece exactly, raises the structure, and adds pigs", function()
    local half = source_level()
    local middle = perch.level.ground + 0.6 * perch.measures.height(half)
    for index = #half, 1, -1 do
      if half:get(index).kind == "pig" or half:get(index).y > middle then
        half:remove(index)
      end
    end
    local levels = perch.generate.levels { from = half, count = 2 }.levels
    assert_sound(half, levels, 2)
    for _, level in ipairs(levels) do
      for index, piece in half:pieces() do
        assert.same(piece, level:get(index))
        assert.equal(half:attribute(index, "id"), level:attribute(index, "id"))
      end
      assert.is_true(perch.measures.height(level) > perch.measures.height(half) + 0.7)
    end
  end)

  it("builds on nothing, and gives it birds", function()
    local level = perch.generate.levels { from = perch.level.new(), count = 1 }.levels[1]
    assert.is_true(level:count { kind = "block" } >= 4 and #level:birds() > 0)
  end)

  it("says why a level cannot be built on", function()
    local hanging = perch.level.new { pieces = { { type = "RectBig", y = -3.1 } } }
    support.contains(perch.generate.levels { from = hanging }.shortfall, "use `perch repair` first")
  end)
end)

describe("the options of generate.levels", function()
  local level = perch.level.new()
  for message, settings in pairs {
    ["'like' cannot go with 'from'"] = { like = level, from = level },
    ["'change' needs 'like'"] = { change = 0.2 },
    ["'height' needs 'outline'"] = { height = 4 },
    ["cannot go with 'outline'"] = { raw = true, outline = { "#" } },
    ["'like' cannot go with 'forbidden'"] = { like = level, forbidden = { "ice" } },
    ["science-birds cannot generate with 'size'"] = { size = { width = 3, height = 3 } },
    ["zelda cannot generate with 'birds'"] = { game = "zelda", birds = "red" },
  } do
    it("are refused with " .. message, function()
      support.raises(message, perch.generate.levels, settings)
    end)
  end

  it("fix the birds, also where wins are proved", function()
    local small = perch.level.new { birds = { "BirdBlue" } }
    small:drop { type = "RectBig" }
    small:drop { type = "BasicSmall" }
    local result = perch.generate.levels { like = small, count = 1, birds = "black,red", solvable = true }
    assert.same({ "BirdBlack", "BirdRed" }, result.levels[1]:birds())
  end)

  it("serve a game of the user's own, whose levels are plain data", function()
    local game = {
      extension = "num",
      first_number = 1,
      save = function(_, number, path)
        return perch.system.write(path, tostring(number))
      end,
    }
    local model = { latent_size = 1, game = game }
    function model.decode(_, zs)
      local numbers = {}
      for index, z in ipairs(zs) do
        numbers[index] = z[1] > 0 and 1 or 2
      end
      return numbers
    end
    local result = perch.generate.levels { model = model, count = 3, patience = 20 }
    assert.same({ 2, "too many candidates in a row were rejected" }, { #result.levels, result.shortfall })
    local folder = support.folder()
    assert(perch.files.save_levels(result.levels, folder, { game = result.game }))
    assert.equal(tostring(result.levels[2]), support.read(folder .. "/level-02.num"))
  end)
end)
