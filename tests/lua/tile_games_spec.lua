local perch = require "perch"
local support = require "tests.support"

local zelda, sokoban = perch.tiles.game "zelda", perch.tiles.game "sokoban"
local runner = perch.tiles.game "lode-runner"

local function level_of(game, text)
  return assert(game:parse((text:gsub(" ", "\n"))))
end

local function verdict(game, text)
  return game:check({ level_of(game, text) })[1].text
end

describe("Sokoban", function()
  it("is solved in the fewest pushes, or says why not", function()
    for text, expected in pairs {
      ["wwwwww wA1.0w wwwwww"] = "is playable as sokoban: solved in 2 pushes",
      ["wwwww wA..w w.1.w w..0w wwwww"] = "solved in 2 pushes",
      ["wwwwwww wA10.ww w.1...w w.....w wwwwwww"] = "if holes swallow boxes",
      ["wwwww w1A0w wwwww"] = "the box at row 2, column 2 can never reach a hole",
      ["wwwwwww wA1.10w www0www wwwwwww"] = "no box can reach the hole at row 3, column 4",
      ["wwwwwwww wA11.00w wwwwwwww"] = "can never reach a hole",
      ["wwwwww w.1A0w wwwwww"] = "no order of pushes solves it",
      ["wwww wA0w wwww"] = "there is no box",
    } do
      support.contains(verdict(sokoban, text), expected)
    end
  end)

  it("is solved in a large room, where one hole is the nearest to every box", function()
    local room = level_of(sokoban, ("."):rep(30):rep(30, " ")):with(1, 1, "A")
    room = room:with(3, 3, "1"):with(3, 6, "1"):with(6, 3, "1")
    room = room:with(6, 6, "0"):with(28, 28, "0"):with(25, 28, "0")
    support.contains(sokoban:check({ room })[1].text, "solved in 97 pushes")
  end)

  it("gives up on a level that is too large to search", function()
    local room = "wwwwwwwwwwww w..........w w.1.1.1.1..w w..........w w.0.0.0.0.Aw w..........w "
    local closet = "wwwwwwwwwwww w.1.0wwwwwww wwwwwwwwwwww"
    support.contains(verdict(sokoban, room .. closet), "found no solution in")
  end)
end)

describe("Lode Runner", function()
  it("lets the runner climb, hang, fall and dig, but not jump", function()
    for text, is_playable in pairs {
      ["..G M#b BBB"] = true,
      ["..G M.b BBB"] = false,
      ["M--G B..B B..B"] = true,
      ["M..G B..B B..B"] = false,
      ["M.. BbB BGB BBB"] = true,
      ["M.. BBB BGB BBB"] = false,
      ["MB. BbB BGB BBB"] = false,
      ["M.. BBB"] = false,
    } do
      assert.equal(is_playable, (runner:playable(level_of(runner, text))), text)
    end
    support.contains(verdict(runner, "..G M.b BBB"), "cannot reach the gold at row 1, column 3")
  end)

  it("wants a new level to be won in one run", function()
    assert.is_true(runner.wanted(level_of(runner, ".M. #B. GBG BBB")) == false)
    assert.is_true((runner.wanted(level_of(runner, "GM. BB. BBG BBB"))))
  end)

  it("passes the real levels that need no hidden tile", function()
    local folder = support.shared "tiles/lode-runner"
    if not folder then
      return pending "needs the outside data of docs/data.md"
    end
    assert.equal(19 / 20, runner:measure(assert(runner:load_all(folder))).playable)
  end)
end)

for _, game in ipairs { zelda, sokoban, runner } do
  describe("the shipped game " .. game.name, function()
    local examples = game:default_model().examples

    it("has playable examples, and generates levels that are playable and new", function()
      local levels = perch.generate.levels { game = game, count = 4 }.levels
      assert.same({ 4, 1, 1 }, { #levels, game:measure(levels).playable, game:measure(examples).playable })
      assert.equal(1, perch.tiles.compare(levels, examples).new)
    end)
  end)
end

describe("a level much larger than the examples", function()
  local function generate(game, width, height)
    local size = { width = width, height = height }
    return perch.generate.levels { game = game, size = size, count = 2, patience = 40 }
  end

  it("has no more of a scarce tile than an example", function()
    local most = 0
    for _, example in ipairs(sokoban:default_model().examples) do
      most = math.max(most, example:count "box")
    end
    local raw = sokoban:default_model():sample(1, { size = { width = 14, height = 14 } })[1]
    assert.is_true(raw:count "box" > most)
    local levels = generate(sokoban, 14, 14).levels
    assert.equal(2, #levels)
    for _, level in ipairs(levels) do
      assert.is_true(level:count "box" <= most and sokoban:playable(level))
    end
  end)

  it("gives up a few items that are out of reach, but not many, and no terrain", function()
    local clear = require("perch.tiles.oversized").clear
    local level = level_of(runner, "G.G...... MGGG..... BBBBBBBBB")
    local first, second, ground = { row = 1, column = 1 }, { row = 1, column = 3 }, { row = 3, column = 1 }
    assert.equal(level_of(runner, "..G...... MGGG..... BBBBBBBBB").cells, clear(level, { first }).cells)
    assert.is_nil(clear(level, { first, second }))
    assert.is_nil(clear(level, { ground }))
    local result = generate(runner, 64, 44)
    assert.same({ 2, 1 }, { #result.levels, runner:measure(result.levels).playable })
    assert.is_true(result.candidates <= 10)
  end)
end)

describe("a level of the user's", function()
  local own = assert(zelda:load "models/zelda/level-00.txt")

  it("is varied, and keeps half to nine tenths of what is in it", function()
    local levels = perch.generate.levels { game = zelda, like = own, count = 5 }.levels
    assert.same({ 5, 1 }, { #levels, zelda:measure(levels).playable })
    for _, level in ipairs(levels) do
      local kept, all = 0, 0
      for _, place in ipairs(own:find { "wall", "enemy", "player", "key", "door" }) do
        if place.row % 11 ~= 1 and place.column % 15 ~= 1 then
          all = all + 1
          kept = kept + (level:get(place.row, place.column) == own:get(place.row, place.column) and 1 or 0)
        end
      end
      assert.is_true(kept >= 0.5 * all and kept <= 0.9 * all)
    end
  end)

  it("is finished, with every tile kept", function()
    local text = "wwwwwwwwww wA..w....w w...w....w " .. ("w........w "):rep(3) .. "wwwwwwwwww"
    local half = level_of(zelda, text)
    local levels = perch.generate.levels { game = zelda, from = half, count = 3 }.levels
    assert.same({ 3, 1 }, { #levels, zelda:measure(levels).playable })
    for _, level in ipairs(levels) do
      assert.is_truthy(level.cells:find(half.cells)) -- the floor's dot matches any tile
    end
    local twins = perch.generate.levels { game = zelda, from = half:with(2, 3, "A") }
    support.contains(twins.shortfall, "2 player tiles")
  end)

  it("is made larger", function()
    local settings = { game = zelda, from = own, size = { width = 24, height = 12 }, count = 1 }
    local level = perch.generate.levels(settings).levels[1]
    assert.is_true(zelda:playable(level))
    assert.equal(own:text():gsub(".\n", "\n"), (level:text():gsub(".........\n", "\n")))
    settings.size.width = 5
    support.raises("does not fit", perch.generate.levels, settings)
  end)
end)

describe("repairing a tile level", function()
  it("makes the fewest changes in plain cases, and none in a playable level", function()
    for _, case in ipairs {
      { zelda, "wwwwwww wA+.wgw w...www wwwwwww", 1 },
      { zelda, "www.www wA+.gAw w.....w wwwwwww", 2 },
      { zelda, "wwwwwww wA...gw w.....w wwwwwww", 1 },
      { zelda, "wwwww wA+gw wwwww", 0 },
      { sokoban, "wwwwwww wA1.w0w w.....w wwwwwww", 1 },
      { runner, "....G M...b ....b BBBBB", 2 },
    } do
      local game, level, fewest = case[1], level_of(case[1], case[2]), case[3]
      local result = assert(game:repair(level))
      assert.is_true(game:playable(result.level))
      assert.same({ fewest, fewest }, { #result.changes, level:distance(result.level) }, case[2])
    end
  end)

  it("needs no help from the rule, and says when it fails", function()
    local function game_with(playable)
      return perch.tiles.game { legend = { ["."] = "floor", o = "gem" }, playable = playable }
    end
    local rich = game_with(function(level)
      return level:count "gem" >= 3
    end)
    assert.is_true(rich:playable(assert(rich:repair(level_of(rich, "o... .... ...."))).level))
    local hopeless = game_with(function()
      return false, "it is cursed"
    end)
    support.contains(select(2, hopeless:repair(level_of(hopeless, "o. .."))), "it is cursed")
  end)
end)

describe("evolving tile levels", function()
  it("meets exact aims with playable levels", function()
    local aim = { to_key = 21, to_door = 17, enemies = 7 }
    local fitness = perch.fitness.load("scripts/objectives/zelda/walks.lua", { parameters = aim })
    local settings = { game = "zelda", method = "build", fitness = fitness, target = 0, count = 1 }
    local level = perch.evolve.run(settings).best[1].level
    local found = zelda:describe(level)
    assert.same({ 21, 17, 7, true }, { found.to_key, found.key_to_door, found.enemy, zelda:playable(level) })
  end)

  it("has moves that keep unique tiles, borders and locked cells", function()
    local own, random = assert(zelda:load "models/zelda/level-01.txt"), perch.random.new(1)
    local function lock(_, _, row)
      return row <= 4
    end
    for name, mutation in pairs(zelda:moves({ from = own, lock = lock }).mutation) do
      local level = own:copy()
      for _ = 1, 30 do
        mutation[1](level, random, function()
          return zelda:default_model().examples[4]
        end)
      end
      assert.is_true(level ~= own, name)
      assert.same({ 3, own.cells:sub(1, 64) }, { level:count { "A", "+", "g" }, level.cells:sub(1, 64) })
      assert.is_nil(level:gap "wall")
    end
  end)

  it("grades a fault, and counts stray tiles and emptiness as mess", function()
    local own = assert(zelda:load "models/zelda/level-03.txt")
    local penalty = table.remove(zelda:penalties {})
    assert.equal(0, penalty(own))
    assert.is_true(penalty(own:with(1, 3, "."):with(1, 5, ".")) > penalty(own:with(1, 3, ".")))
    local wall = ("w"):rep(16)
    local bare = level_of(zelda, wall .. " wA+g...........w " .. ("w..............w "):rep(9) .. wall)
    assert.is_true(zelda:mess(own:with(2, 3, "1"):with(2, 4, "2")) > zelda:mess(own) + 1)
    assert.is_true(zelda:mess(bare) > zelda:mess(own) + 1)
  end)
end)
