local core = require "perch.core.tiles"
local perch = require "perch"
local support = require "tests.support"

local zelda = perch.tiles.game "zelda"
local ROOM = "wwwwww\nwA.1+w\nw.w.gw\nwwwwww\n"

local function level_of(text)
  return assert(zelda:parse(text))
end

local function utf16(text, format)
  return format:pack(0xfeff) .. text:gsub(".", function(character)
    return format:pack(character:byte())
  end)
end

describe("a tile level's file", function()
  it("reads the same however it was saved or typed", function()
    for name, text in pairs {
      plain = ROOM,
      mark = "\u{feff}" .. ROOM,
      little_endian = utf16(ROOM:gsub("\n", "\r\n"), "<I2"),
      big_endian = utf16(ROOM, ">I2"),
      windows = ROOM:gsub("\n", "\r\n"),
      old_mac = ROOM:gsub("\n", "\r"),
      unended = ROOM:sub(1, -2),
      blank_lines = "\n \n" .. ROOM:gsub("\n", "\n\n") .. "\t\n",
      spaces = "  " .. ROOM:gsub("\n", " \t\n "),
    } do
      assert.equal(ROOM, assert(zelda:load(support.file(name .. ".txt", text))):text(), name)
    end
  end)

  it("gives the line and column of a fault", function()
    for text, expected in pairs {
      ["ww\nwwx\n"] = "bad.txt:2:3: unknown tile 'x'",
      ["www\n wxw\n"] = "bad.txt:2:3: unknown tile 'x'",
      ["www\nw w\n"] = "bad.txt:2:2: unknown tile ' '",
      ["www\nwéw\n"] = "bad.txt:2:2: unknown tile 'é'",
      ["w\tw"] = "bad.txt:1:2: unknown tile (a tab)",
      [" \n"] = "bad.txt:1:1: there are no tiles",
    } do
      local level, message = zelda:load(support.file("bad.txt", text))
      assert.is_nil(level)
      support.contains(message, expected)
    end
    support.contains(select(2, zelda:parse "www\nww\n"), "text:2:3: this row has 2 tiles, but the first")
    support.contains(select(2, zelda:load "missing.txt"), "missing.txt")
    support.contains(select(2, zelda:load_all { "models/zelda", "missing.txt" }), "missing.txt")
  end)

  it("may have any size", function()
    assert.equal("w\n", level_of("w"):text())
    local large = level_of((("."):rep(700) .. "\n"):rep(300))
    assert.equal(998, large:steps({ row = 1, column = 1 }, { row = 300, column = 700 }, "wall"))
  end)

  it("is read as GVGAI writes it", function()
    local small, large = support.shared "zelda/9x13", support.shared "zelda/12x16"
    if not small then
      return pending "needs the outside data of docs/data.md"
    end
    assert.equal(1, zelda:measure(assert(zelda:load_all(small))).playable)
    local measures = zelda:measure(assert(zelda:load_all(large))) -- the paper's tables 1 and 2
    assert.near(71.4, measures.counts.wall.mean, 0.05)
    assert.near(8.2, measures.counts.wall.deviation, 0.05)
    assert.near(3.2, measures.counts.enemy.mean, 0.05)
  end)
end)

describe("a tile level", function()
  local room = level_of(ROOM)

  it("answers questions about its tiles", function()
    assert.same({ 4, 6, "1", "enemy" }, { room.rows, room.columns, room:get(2, 4) })
    assert.same({ 17, 4, 1 }, { room:count "wall", room:count { ".", "enemy" }, room:count "+" })
    assert.same({ { row = 3, column = 5 } }, room:find "door")
    assert.equal(4, room:steps(room:find("A")[1], room:find("g")[1], "wall"))
    assert.is_nil(room:steps(room:find("A")[1], room:find("g")[1], { "wall", "enemy" }))
    assert.equal(2, room:distance(room:with(2, 3, "wall"):with(2, 4, "2")))
    assert.equal(room, level_of(ROOM))
  end)

  it("does not walk around the edge", function()
    assert.is_nil(level_of(".w.\n.w."):steps({ row = 1, column = 3 }, { row = 2, column = 1 }, "w"))
  end)

  it("refuses bad arguments", function()
    support.raises("did you mean 'wall'", room.count, room, "wal")
    support.raises("row 5, column 1", room.get, room, 5, 1)
    support.raises("3 symbols", room.with, room, 1, 1, "enemy")
    support.raises("4 by 6", room.distance, room, level_of "w")
    support.raises("item 2 is not a tile level", zelda.measure, zelda, { room, "w" })
    support.raises("at least one", zelda.measure, zelda, {})
  end)

  it("says why it cannot be played", function()
    assert.is_true(zelda:playable(room))
    for reason, level in pairs {
      ["there is no key"] = room:with(2, 5, "floor"),
      ["there are 2 player tiles, not one"] = room:with(3, 2, "player"),
      ["the border has no wall at row 3, column 6"] = room:with(3, 6, "floor"),
      ["the player cannot reach the key at row 2, column 5"] = room:with(2, 3, "wall"),
      ["the player cannot reach the door at row 3, column 5"] = level_of "wwwwww\nwA+.ww\nw..wgw\nwwwwww",
    } do
      assert.same({ false, reason }, { zelda:playable(level) })
    end
  end)

  it("is drawn, with each tile told apart", function()
    local seen = {}
    for symbol in zelda.alphabet:gmatch "." do
      local picture = perch.draw.picture(level_of(symbol))
      assert.is_nil(seen[picture])
      seen[picture] = true
    end
    support.contains(perch.draw.picture({ room, level_of "w" }, { format = "svg", captions = "a" }), "<svg")
    support.raises("tile level", perch.draw.picture, { room, perch.level.new() })
  end)
end)

describe("a game", function()
  it("names a mistake in its table", function()
    local game = perch.tiles.game
    support.raises("did you mean 'zelda'", game, "zeld")
    support.raises("missing.lua", game, "missing.lua")
    support.raises("must return a table", game, support.file("game.lua", "return 1"))
    support.raises("did you mean 'legend'", game, { legends = {} })
    support.raises("at least two", game, { legend = { a = "wall" } })
    support.raises("one ASCII character", game, { legend = { a = "wall", "floor" } })
    support.raises("tile 'b'", game, { legend = { a = "wall", b = { name = "key", uniq = true } } })
  end)

  it("may have a space as a tile", function()
    local game = perch.tiles.game { legend = { [" "] = "floor", ["%"] = "wall" } }
    assert.equal(5, assert(game:parse " % \r\n   \r\n"):count "floor")
  end)
end)

describe("tile measures", function()
  it("agree with a count on paper", function()
    local room = level_of(ROOM)
    local moved, keyless = room:with(2, 2, "."):with(3, 2, "A"), room:with(2, 5, "wall")
    local measures = zelda:measure { room, room, moved, keyless }
    assert.same({ 3 / 4, 1 / 4 }, { measures.playable, measures.duplicates })
    assert.near((0 + 2 + 2 + 1 + 1 + 3) / 6, measures.distance, 1e-12)
    assert.near(4 / 3, measures.playable_distance, 1e-12)
    assert.near(1 / 3, measures.matches, 1e-12)
    assert.near((1 / 3 + 1 + 1) / 3, measures.tile_matches, 1e-12)
    assert.same({ mean = 17.25, deviation = math.sqrt(3 / 16) }, measures.counts.wall)
  end)

  it("find one level of each cluster for the conventional bootstrap", function()
    local grids = {}
    for symbol in ("abc"):gmatch "." do
      for place = 1, 8 do
        grids[#grids + 1] = symbol:rep(place) .. "x" .. symbol:rep(20 - place)
      end
    end
    for seed = 1, 5 do
      local chosen = core.representatives(grids, 10, seed)
      table.sort(chosen)
      assert.equal("abc", (table.concat(chosen):gsub("(.)" .. ("."):rep(20), "%1")))
    end
    assert.same({ "aa" }, core.representatives({ "aa", "aa", "aa" }, 10, 1))
    assert.same({}, core.representatives({}, 10, 1))
  end)
end)
