local discover = require "perch.tiles.discover"
local perch = require "perch"
local support = require "tests.support"

local RULES = [[
BasicGame key_handler=Pulse
	SpriteSet
		sand > Immovable
		enemy > RandomNPC # they wander
			crab >
		hero > MovingAvatar
		# gull > Flicker
	LevelMapping
		. > sand
		c > sand crab
		# > sand rock
		H > hero sand
	InteractionSet
		hero crab > killSprite
]]
local LEGEND = [[
{"tiles": {"#": ["solid", "ground"], ".": ["passable", "empty"], "c": [" solid ", "enemy"], "H": []}}]]
local BEACH, COVE = "#####\n#H.c#\n#####\n", "######\n#c.Hc#\n#....#\n######\n"

local function folder_of(contents)
  local folder = support.folder()
  for name, text in pairs(contents) do
    assert(perch.system.write(folder .. "/" .. name, text))
  end
  return folder
end

describe("a game with no script", function()
  it("takes its legend from the levels, and a tile that each has once is unique", function()
    local game = discover { folder_of { ["a.txt"] = BEACH, ["b.txt"] = COVE } }
    assert.same({ "#.Hc", "H" }, { game.alphabet, game.unique })
  end)

  it("takes names from GVGAI's rules beside the levels", function()
    local folder = folder_of { ["beach.txt"] = RULES, ["beach_lvl0.txt"] = COVE }
    local game = discover { folder .. "/beach_lvl0.txt" }
    local level = assert(game:load(folder .. "/beach_lvl0.txt"))
    assert.equal("beach", game.name)
    assert.same({ 2, 2, 16 }, { level:count "crab", level:count "enemy", level:count "rock" })
    assert.same({ "monster", "player" }, { game.legend.c.look, game.legend.H.look })
    support.contains(select(2, game:load(folder .. "/beach.txt")), "a game's rules, not a level")
  end)

  it("takes names and tags from a JSON legend, beside the levels or given", function()
    local beside = folder_of { ["cove.json"] = LEGEND, ["a.txt"] = COVE }
    local given = discover({ folder_of { ["a.txt"] = COVE } }, beside .. "/cove.json")
    for _, game in ipairs { discover { beside }, given } do
      local level = assert(game:parse(COVE))
      assert.same({ "cove", "H" }, { game.name, game.unique })
      assert.same({ 2, 18 }, { level:count "enemy", level:count "solid" })
    end
  end)

  it("ignores a legend beside the levels that is of another game", function()
    assert.equal("tiles", discover { folder_of { ["cove.json"] = LEGEND, ["a.txt"] = "xyz\nzzy\n" } }.name)
  end)

  it("names the fault in a legend", function()
    for text, expected in pairs {
      ['{"tiles": 1}'] = 'needs an object "tiles"',
      ['{"tiles": {"ab": []}}'] = "one ASCII character, not 'ab'",
      ['{"tiles": {"a": [1]}}'] = "'a' needs a list of words",
      ["LevelMapping\n  ab > x\n"] = "legend.txt:2: a tile's symbol",
      ["LevelMapping\n  a > \n"] = "legend.txt:2: the tile 'a' has no sprite",
      [("{"):rep((1 << 20) + 1)] = "at most 1 MiB",
      ["www\n"] = "not a game's script",
    } do
      support.raises(expected, perch.tiles.game, support.file("legend.txt", text))
    end
  end)

  it("never says that a level is playable", function()
    local game = discover { folder_of { ["a.txt"] = BEACH, ["b.txt"] = COVE } }
    local levels = { assert(game:parse(BEACH)), (assert(game:parse "#HH#")) }
    local verdicts = game:check(levels)
    assert.same({ true, false }, { verdicts[1].passed, verdicts[2].passed })
    assert.is_nil(perch.json.encode(verdicts):find "playable")
    assert.is_nil(game:measure(levels).playable)
  end)

  it("keeps spaces that are tiles, but not a margin", function()
    assert.equal(" #$", discover { support.file("a.txt", "  ###\n###$#\n#####\n") }.alphabet)
    assert.equal("#$", discover { support.file("a.txt", "  ###\n  #$#  \n") }.alphabet)
  end)
end)

describe("finding the game of some files", function()
  it("knows the shipped games by their tiles, even if one file has a mistake", function()
    for _, name in ipairs { "zelda", "sokoban", "lode-runner" } do
      assert.equal(name, discover { "models/" .. name }.name)
    end
    local level = support.read "models/zelda/level-00.txt"
    local folder = folder_of { ["a.txt"] = level, ["b.txt"] = level, ["c.txt"] = "w?w" }
    assert.equal("zelda", discover({ folder }).name)
  end)

  it("leaves Science Birds alone", function()
    assert.is_nil(discover { folder_of { ["level-04.xml"] = "<Level/>", ["parameters.txt"] = "1\n" } })
    assert.is_nil(discover { support.file("level.txt", '<?xml version="1.0"?>\n<Level/>') })
    assert.is_nil(discover { "missing.xml" })
  end)
end)

describe("a folder of tile levels", function()
  local game = perch.tiles.game { legend = { ["#"] = "wall", ["."] = "floor", H = "hero", c = "crab" } }

  it("may hold levels of mixed sizes, and other files, which are named", function()
    local folder = folder_of {
      ["a.txt"] = BEACH,
      ["b.txt"] = COVE,
      ["beach.txt"] = RULES,
      ["README.txt"] = "#",
      ["about.txt"] = "These levels were made for a small game.\nShare them freely.\n",
      ["a.png"] = "",
    }
    assert.equal(2, #assert(game:load_all(folder)))
    local result = support.perch("check", folder)
    assert.equal(0, result.status)
    support.contains(result.err, "skipped what is not a level: README.txt, a.png, about.txt, beach.txt")
  end)

  it("may have short rows, which are padded with a warning", function()
    local level = assert(game:load(support.file("short.txt", "\r\n####\r\n#H\r\n#c.\r\n####")))
    assert.equal("####\n#H..\n#c..\n####\n", level:text())
    support.contains(game:warnings(level)[1], "short.txt:3: this row and 1 more are short of 4 tiles")
    assert.same({}, game:warnings(assert(game:load(support.file("whole.txt", BEACH)))))
  end)
end)
