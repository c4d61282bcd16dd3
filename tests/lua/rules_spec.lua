local perch = require "perch"
local shot_files = require "perch.play.shots"
local support = require "tests.support"

local physics, play = perch.physics, perch.play

local PIG = { type = "BasicSmall", x = 3, y = -3.26 }

local function level_of(pieces, birds, scene)
  return perch.level.new { pieces = pieces, birds = birds or { "BirdRed" }, scene = scene }
end

local function near(expected, actual, tolerance)
  assert(math.abs(expected - actual) <= tolerance, ("expected %g, got %g"):format(expected, actual))
end

describe("a rule set", function()
  it("is a name, a path or a table, and the shipped default is the engine's own", function()
    assert.same(physics.rules(), physics.rules "science-birds")
    assert.equal("momentum", physics.rules("aibirds").damage_law)
    assert.same(physics.rules "aibirds", physics.rules(physics.rules "aibirds"))
    local text = 'local r = perch.physics.rules "aibirds"; r.gravity = 1.6; return r'
    local path = support.file("moon.lua", text)
    assert.same({ 1.6, 2 }, { physics.rules(path).gravity, physics.rules(path).safe_time })
    assert(perch.system.write(path, "return { gravity = 3 }"))
    assert.equal(3, physics.rules(path).gravity)
  end)

  it("is refused with the valid names, or with its file and fault", function()
    support.raises("the rule sets are aibirds, science-birds", physics.stands, level_of {}, { rules = "ai" })
    for text, fault in pairs {
      ["return 3"] = "must return a table",
      ["return { gravty = 1 }"] = "did you mean 'gravity'",
      ["return { damage_law = 'mass' }"] = "unknown damage_law",
      ["return { shapes = { TNT = { outline = { { 0, 0 }, { 0, 1 }, { 1, 0 } } } } }"] = "anticlockwise",
      ["return { shapes = { TNT = { life = { wood = -1 } } } }"] = "'TNT.life' must be",
      ["error 'no'"] = "r.lua:1: no",
    } do
      local path = support.file("r.lua", text)
      support.raises(fault, physics.rules, path)
      support.raises("r.lua", physics.rules, path)
    end
  end)

  it("comes from the search in hand when none is named, which learns of each simulation", function()
    local ambient = require "perch.internal.ambient"
    local floating, before = level_of { { type = "TNT", y = 3 } }, ambient.simulations
    ambient.rules = { gravity = 0 }
    local verdicts = physics.stands_all { floating, floating }
    ambient.rules = nil
    assert.same({ true, true, 2 }, { verdicts[1], verdicts[2], ambient.simulations - before })
    assert.is_false(physics.stands(floating))
  end)

  it("guides the builder's reach and its choice of birds", function()
    local wooden = level_of { { type = "RectBig", y = -3.375 } }
    assert.same({ "BirdYellow" }, perch.builder.give_birds(wooden, 1):birds())
    local rules = { BirdBlue = { wood = 3 } }
    assert.same({ "BirdBlue" }, perch.builder.give_birds(wooden, 1, { rules = rules }):birds())
    assert.is_nil(perch.builder.add_pigs(wooden, { pigs = 1, rules = { launch_speed = 0.5 } }))
    assert.is_true(physics.stands(assert(perch.builder.build { rules = "aibirds" }), { rules = "aibirds" }))
  end)
end)

describe("the fork's rules", function()
  it("let a tower close up without calling that a fall", function()
    local tower = perch.level.new()
    for _ = 1, 10 do
      tower:drop { type = "RectSmall", x = 2 }
    end
    local result = physics.settle(tower, { rules = "aibirds" })
    near(9.5 * (0.22 - 0.184), tower:get(10).y - result.pieces[10].y, 0.03)
    assert.is_true(result.stable)
    tower:set(10, { y = tower:get(10).y + 0.4 })
    assert.equal("dropped", physics.settle(tower, { rules = "aibirds" }).reason)
  end)

  it("hurt by momentum less a defence, and not at first", function()
    local function damage(changes)
      local rules = { damage_law = "momentum", momentum_damage = 2, safe_time = changes.safe_time }
      rules.BasicBig = { mass = changes.mass or 1, defence = changes.defence, life = 100 }
      return physics.settle(level_of { { type = "BasicBig", y = -2 } }, { rules = rules }).pieces[1].damage
    end
    local plain = damage {}
    near(math.sqrt(2 * 9.81), plain, 0.4)
    near(3 * plain, damage { mass = 3 }, 0.3)
    near(plain - 1.5, damage { defence = 1.5 }, 0.3)
    assert.equal(0, damage { safe_time = 2 })
  end)

  it("make birds bounce, and blasts fade to nothing at their own radius", function()
    local game = assert(play.new(level_of({ PIG }, { "BirdRed", "BirdBlack" }), { rules = "aibirds" }))
    local landed, highest = false, -math.huge
    for _, frame in ipairs(game:shoot({ angle = 100, pull = 0.7 }, { record = true }).frames) do
      local y = frame.birds[1] and frame.birds[1].y or -3.3
      landed = landed or y < -3.25
      highest = landed and math.max(highest, y) or highest
    end
    near(0.43 ^ 2 * (7 ^ 2 / 2 / 4.71 + 0.9), highest + 3.33, 0.2)
    local level = level_of({ { type = "BasicBig", x = 3, y = -3 } }, { "BirdBlack" })
    local big = assert(play.new(level, { rules = "aibirds" }))
    local pig = big:pieces("pig")[1]
    local arc = big:aim(pig.x, pig.y + 1.5)
    big:shoot { angle = arc.angle, tap = arc.time }
    near(80 - 20 * (1 - 1.5 / 3), big:pieces("pig")[1].life, 1.5)
  end)
end)

describe("the base game", function()
  it("ignores a tap beside the slingshot, and hears the black bird's after it lands", function()
    local function tapped(bird, tap)
      return assert(play.new(level_of({ PIG }, { bird }))):shoot({ angle = 0, tap = tap }).tapped
    end
    assert.same({ false, true }, { tapped("BirdBlack", 0.2), tapped("BirdBlack", 0.26) })
    assert.same({ true, false }, { tapped("BirdBlack", 1), tapped("BirdYellow", 1) })
    local early = play.replay(level_of({ PIG }, { "BirdBlue" }), { { angle = 0, tap = 0.1 } })
    assert.same({ 1 }, early.ignored_taps)
  end)

  it("is never won with no pig, or with one that falls for ever", function()
    assert.is_false(play.solve(level_of { { type = "TNT", y = -3.155 } }).solved)
    local groundless = level_of({ { type = "BasicSmall", x = -24, y = -3 } }, nil, { width = 3 })
    assert.is_false(play.solve(groundless).solved)
    assert.is_true(play.solve(level_of { { type = "BasicSmall", y = 4 } }).solved)
  end)

  it("has ground only where its tiles lie, and a solid post", function()
    local function verdict(x, width)
      local level = level_of({ { type = "SquareSmall", x = x, y = -3.27 } }, nil, { width = width })
      return { physics.stands(level), #physics.warnings(level) }
    end
    assert.same({ { true, 0 }, { false, 1 } }, { verdict(17.2, 2), verdict(17.6, 2) })
    assert.same({ { true, 0 }, { false, 1 } }, { verdict(-21.6, 3), verdict(-22.2, 3) })
    local speared = level_of { { type = "RectBig", x = -8.05, y = -2.455, rotation = 90 } }
    support.contains(physics.warnings(speared)[1], "inside the slingshot's post")
    assert.is_true(physics.settle(speared).shift > 0.1)
  end)

  it("loses birds that wait off the ground, which a default scene never does", function()
    local birds = { "BirdRed", "BirdRed", "BirdWhite", "BirdWhite" }
    local narrow = level_of({ PIG }, birds, { width = 1, slingshot_x = -7 })
    assert.equal(2, assert(play.new(narrow)):state().birds_left)
    support.contains(physics.warnings(narrow)[1], "loses 2 of its 4 birds")
    assert.same({}, physics.warnings(level_of({ PIG }, birds, { width = 1 })))
    local crowded = level_of({ { type = "BasicSmall", x = -9, y = -3.26 } }, birds)
    support.contains(physics.warnings(crowded)[1], "among the waiting birds")
  end)

  it("stops a sliding piece at the post, and lets one drop off the ground's end", function()
    local function slide(x, scene)
      local pieces = { { type = "TNT", x = x + 0.9, y = -2 }, { type = "BasicBig", x = x, y = -3 } }
      local level = level_of(pieces, nil, scene)
      local rules = { BasicBig = { life = 1e6, friction = 0 }, blast_impulse = 2 }
      return physics.settle(level, { rules = rules }).pieces[2]
    end
    local stopped = slide(-4, {})
    assert.is_true(not stopped.broken and stopped.x > -7.5 and stopped.x < -5, stopped.x)
    assert.is_true(slide(-18, { width = 3 }).y < -4)
  end)

  it("explodes TNT that leaves the world", function()
    local pieces = { { type = "BasicBig", x = 16.8, y = -3 }, { type = "TNT", x = 17.9, y = -3 } }
    assert.is_true(physics.settle(level_of(pieces)).pieces[1].damage > 2.5)
  end)
end)

describe("a file of shots", function()
  local level = level_of({ PIG }, { "BirdRed", "BirdRed" })

  it("keeps its rules, whether they have a name or not", function()
    local slow = support.file("slow.lua", "return { launch_speed = 9 }")
    for given, stored in pairs { aibirds = "aibirds", [slow] = { launch_speed = 9 } } do
      local outcome, path = play.solve(level, { rules = given }), support.folder() .. "/a.xml"
      assert(play.save_shots(outcome.shots, path))
      assert.same(stored, select(3, shot_files.load(path)))
      assert.is_true(play.replay(level, play.load_shots(path)).solved)
    end
    local shots = play.solve(level, { rules = slow }).shots
    assert.is_false(play.replay(level, shots, { rules = { launch_speed = 3 } }).solved)
    support.contains(select(2, play.replay(level, play.load_shots "missing.xml")), "missing.shots.json")
  end)

  it("of the first release means the default, and a later one has its reserve", function()
    assert.equal("science-birds", select(3, shot_files.load "tests/fixtures/0.1/level.xml"))
    local shots, _, rules = shot_files.load "tests/fixtures/0.2/reserve.shots.json"
    local outcome = play.replay(level, shots)
    assert.same({ "aibirds", 1, true, 2 }, { rules, #shots, outcome.solved, outcome.birds_used })
  end)

  it("cannot name a script, or rules that do not exist", function()
    for rules, fault in pairs {
      ['"../evil.lua"'] = "the name of a shipped rule set",
      ['"moon"'] = "unknown rule set 'moon'",
      ['{"gravity": -1}'] = "'gravity' must be",
      ["3"] = "a name, a path or a table",
    } do
      local path = support.file("a.json", ('{"rules": %s, "shots": []}'):format(rules))
      support.contains(select(2, play.load_shots(path)), fault)
    end
  end)
end)

describe("a restricted script", function()
  local function run(body, settings)
    settings = settings or {}
    settings.restricted = true
    local text = ("local play = require 'perch.play'\nreturn function(level) %s end"):format(body)
    local path = support.file("stranger.lua", text)
    return perch.fitness.load(path, settings)(level_of({ PIG }, { "BirdRed", "BirdRed" }))
  end

  it("can play, with shipped agents and rules", function()
    assert.equal(1, run "return play.solve_all({ level, level }, { rules = 'aibirds' })[2].birds_used")
    assert.equal(1, run "return play.win_share(level, { plays = 2, noise = { angle = 0, pull = 0 } })")
  end)

  it("cannot reach files by playing, or keep games beyond its memory", function()
    for _, body in ipairs {
      "return play.save_shots({}, 'a.json')",
      "return play.run(level, { agent = 'scripts/agents/naive.lua' })",
      "return play.run(level, { rules = 'scripts/rules/aibirds.lua' })",
    } do
      support.raises("not available to a restricted script", run, body)
    end
    local hoard = "local game, all = play.new(level), {} for i = 1, 1e6 do all[i] = game:copy() end"
    support.raises("memory", run, hoard)
  end)
end)

describe("the shots that were recorded in the fork", function()
  if not support.shared "plays" then
    return pending "needs the outside data of docs/data.md"
  elseif support.sanitizers then
    return pending "is too slow under sanitizers"
  end

  it("end as published on the held-out structures: 87% agree, and 89% of wins are real", function()
    local recorded, held_out = dofile "recipes/support/recorded_shots.lua", {}
    for _, shot in ipairs(recorded.load(support.shared "plays")) do
      if shot.held_out then
        held_out[#held_out + 1] = shot
      end
    end
    recorded.replay(held_out, "aibirds")
    local tally = recorded.tally(held_out, function()
      return "all"
    end)[1]
    assert.is_true(tally.agreed / tally.plays >= 0.87, tally.agreed / tally.plays)
    assert.is_true(tally.real / tally.claimed >= 0.89, tally.real / tally.claimed)
  end)
end)
