local perch = require "perch"
local support = require "tests.support"

local play = perch.play
local GRAVITY, STEP = 9.81 * 0.48, 0.02

local function pig_at(x, type)
  local pig = { type = type or "BasicSmall", x = x, y = 0 }
  pig.y = perch.level.ground - perch.level.bounds(pig).bottom + 0.015
  return pig
end

-- It stands behind the slingshot, and keeps a game going.
local BYSTANDER = pig_at(-15)

local function level_of(birds, pieces)
  return perch.level.new { birds = birds, pieces = pieces }
end

local function game_of(bird, pieces, rules)
  pieces[#pieces + 1] = BYSTANDER
  return assert(play.new(level_of({ bird, "BirdRed" }, pieces), { rules = rules }))
end

local function near(expected, actual, tolerance)
  assert(math.abs(expected - actual) <= tolerance, ("expected %g, got %g"):format(expected, actual))
end

local function frames_of(bird, shot)
  return game_of(bird, {}):shoot(shot, { record = true }).frames
end

-- Over the step that ends at this frame, with that step's gravity taken out.
local function velocity(frames, frame, body)
  local before, after = frames[frame - 1].birds[body or 1], frames[frame].birds[body or 1]
  return (after.x - before.x) / STEP, (after.y - before.y) / STEP + GRAVITY * STEP
end

local function sealed(birds)
  return level_of(birds, {
    pig_at(3),
    { type = "Platform", x = 0.5, y = -2, scale_x = 6, scale_y = 5 },
    { type = "Platform", x = 5.5, y = -2, scale_x = 6, scale_y = 5 },
    { type = "Platform", x = 3, y = -1, scale_x = 6, scale_y = 5 },
  })
end

local function built(seed)
  return assert(perch.builder.build { seed = seed, pieces = { 12, 20 }, pigs = 3 })
end

describe("a bird", function()
  it("flies the closed-form parabola, less half a step of gravity", function()
    for _, shot in ipairs { { angle = 60, pull = 1 }, { angle = 25, pull = 0.7 } } do
      local x, y = shot.pull * math.cos(math.rad(shot.angle)), shot.pull * math.sin(math.rad(shot.angle))
      local frames, flight = frames_of("BirdRed", shot), game_of("BirdRed", {}):trace(shot)
      assert.is_true(flight.kind == "ground" and flight.time > 1)
      for index = 1, math.floor(flight.time / STEP) - 1 do
        local t, bird = frames[index].time, frames[index].birds[1]
        near(-8.15 - x + 10 * x * t, bird.x, 0.002)
        near(-1.7 - y + 10 * y * t - GRAVITY * t * (t + STEP) / 2, bird.y, 0.002)
      end
    end
  end)

  it("that is red has no power", function()
    assert.same(frames_of("BirdRed", { angle = 40 }), frames_of("BirdRed", { angle = 40, tap = 0.5 }))
  end)

  it("that is blue becomes three at the same speed, turned 15, 5 and -5 degrees", function()
    local frames = frames_of("BirdBlue", { angle = 40, tap = 0.5 })
    local x, y = velocity(frames, 26)
    y = y - GRAVITY * STEP
    assert.same({ 1, 3 }, { #frames[26].birds, #frames[27].birds })
    for body, turn in ipairs { 15, 5, -5 } do
      local part_x, part_y = velocity(frames, 28, body)
      part_y = part_y + GRAVITY * STEP
      near(math.sqrt(x * x + y * y), math.sqrt(part_x ^ 2 + part_y ^ 2), 0.02)
      near(turn, math.deg(math.atan(part_y, part_x) - math.atan(y, x)), 0.1)
    end
  end)

  it("that is yellow gets an impulse of 4 along its velocity", function()
    local frames = frames_of("BirdYellow", { angle = 40, tap = 0.5 })
    local x, y = velocity(frames, 26)
    y = y - GRAVITY * STEP
    local after_x, after_y = velocity(frames, 27)
    near(4 / 0.5, math.sqrt(after_x ^ 2 + after_y ^ 2) - math.sqrt(x * x + y * y), 0.02)
    near(math.atan(y, x), math.atan(after_y, after_x), 0.005)
  end)

  it("that is black explodes on a tap, or 0.6 s after its first contact", function()
    local game = game_of("BirdBlack", { pig_at(2, "BasicBig") })
    local shot = game:aim(2, -1.5)
    shot.tap = shot.time
    local frames = game:shoot(shot, { record = true }).frames
    assert.same({}, frames[math.ceil(shot.time / STEP) + 2].birds)
    near(6 - 3 / 1.5, game:pieces("pig")[1].life, 0.15)

    local landing = game_of("BirdBlack", {}):trace({ angle = 70 }).time
    for _, frame in ipairs(frames_of("BirdBlack", { angle = 70 })) do
      local since = frame.time - landing
      assert.is_true(math.abs(since - 0.62) < 0.03 or #frame.birds == (since < 0.62 and 1 or 0))
    end
  end)

  it("that is white rises, and drops an egg that explodes on contact", function()
    local frames = frames_of("BirdWhite", { angle = 40, tap = 1 })
    local _, before = velocity(frames, 51)
    near(10, select(2, velocity(frames, 52)) - before + GRAVITY * STEP, 0.02)
    local egg_x, egg_y = velocity(frames, 53, 2)
    assert.same({ "egg", 0 }, { frames[53].birds[2].type, egg_x })
    near(-6, egg_y, 0.35)

    local game = game_of("BirdWhite", { pig_at(frames[53].birds[2].x + 1.5, "BasicBig") })
    assert.is_true(game:shoot({ angle = 40, tap = 1 }).tapped)
    near(6 - 3 / 1.5, game:pieces("pig")[1].life, 0.15)
  end)

  it("cannot be tapped after its first contact, and goes once it has rested 3 s after it", function()
    local game = game_of("BirdYellow", {})
    local shot = { angle = -80, pull = 0.2, tap = 1.5 }
    local landing, report = game:trace(shot).time, game:shoot(shot)
    assert.is_false(report.tapped)
    near(landing + 3, report.time, 0.1)
  end)

  it("damages a block by its speed times its factor for the material", function()
    local function damage(bird, material)
      local rules = { gravity = 0, [material] = { life = 100 } }
      local game = game_of(bird, { { type = "SquareHole", material = material, x = -5, y = -1.7 } }, rules)
      return 100 - game:try({ { angle = 0, pull = 0.8 } }, { preview = 0 })[1]:pieces("block")[1].life
    end
    for _, bird in ipairs(perch.level.birds) do
      for material, blue in pairs { wood = 0.25, stone = 0, ice = 2 } do
        near(8 * (bird == "BirdBlue" and blue or 1), damage(bird, material), 0.01)
      end
    end
  end)
end)

describe("a game", function()
  it("is won through a chain of TNT, and scores pigs, blocks and spare birds", function()
    local pieces = { pig_at(4.6) }
    for index = 1, 4 do
      pieces[index + 1] = { type = "TNT", x = 1.2 * index - 1.2, y = -3.155 }
    end
    local game = play.new(level_of({ "BirdRed", "BirdBlue" }, pieces))
    game:shoot(select(2, game:aim(0, -3)))
    local state = game:state()
    assert.same({ true, true, 0, 1 }, { state.won, state.over, state.tnt_left, state.birds_left })
    assert.equal(5000 + 4 * 500 + 10000, state.score)
    support.raises("the game is over", game.shoot, game, { angle = 0 })
  end)

  it("is won by pushing a pig out of the world", function()
    local level = level_of({ "BirdRed" }, { pig_at(8.3) })
    level:set_scene { width = 1, slingshot_x = -5 }
    local game = play.new(level, { rules = { BasicSmall = { life = 1e6 } } })
    game:shoot((game:aim(8.3, -3.2)))
    assert.is_true(game:state().won)
  end)

  it("branches: a copy and a try go on as the original does, and leave it alone", function()
    local game = play.new(built(1))
    game:shoot { angle = 5, pull = 0.5 }
    local before, pig = game:pieces(), game:pieces("pig")[1]
    local shot = game:aim(pig.x, pig.y)
    local copy, tried = game:copy(), game:try { shot, { angle = 170 } }
    copy:shoot(shot)
    assert.same(before, game:pieces())
    game:shoot(shot)
    assert.not_same(before, game:pieces())
    assert.same(game:pieces(), copy:pieces())
    assert.same(game:pieces(), tried[1]:pieces())
    assert.same({ #game:pieces(), game:state().birds_left }, { #game:level(), #game:level():birds() })
  end)

  it("keeps a bird's path in a branch that takes longer steps", function()
    local game = game_of("BirdRed", { pig_at(6) })
    local rules, pig = game:rules(), game:pieces("pig")[1]
    rules.step, rules.sleep_speed = 3 * STEP, 0.4
    local branch, _, high = game:copy { rules = rules }, game:aim(pig.x, pig.y)
    local there = game:shoot(high, { record = true }).frames[1 + 90].birds[1]
    local here = branch:copy():shoot(high, { record = true }).frames[1 + 30].birds[1]
    near(there.x, here.x, 0.01)
    near(there.y, here.y, 0.01)
    branch:shoot(high) -- without a film, it skips the idle flight
    assert.equal(1, branch:state().pigs_left)
  end)

  it("rests sooner with a `sleep_speed`, but not while a bird hangs at the top of its arc", function()
    local rolling = level_of({}, {
      { type = "Platform", x = 0, y = -2, scale_x = 8, rotation = 2 },
      { type = "Circle", material = "wood", x = 0, y = -1.28 },
    })
    local function seconds(sleep_speed)
      return perch.physics.settle(rolling, { rules = { sleep_speed = sleep_speed } }).time
    end
    assert.is_true(seconds(0.4) < seconds(0))
    local game = game_of("BirdRed", {}, { sleep_speed = 1 })
    local last
    for _, frame in ipairs(game:shoot({ angle = 60, pull = 0.15 }, { record = true }).frames) do
      last = frame.birds[1] or last
    end
    assert.is_true(last.y < -3)
  end)

  it("gives both arcs to a point, and what each hits first", function()
    local game = game_of("BirdRed", { pig_at(4), { type = "Platform", x = 0, y = -1.5, scale_y = 6 } })
    local low, high = game:aim(4, -3.26)
    assert.same({ "platform", 2, "pig", 1 }, { low.hit.kind, low.hit.index, high.hit.kind, high.hit.index })
    assert.is_true(low.angle < 45 and high.angle > 45)
    assert.is_nil(game:aim(16, 0))
    assert.is_true(game:aim(-12, 0).angle > 90)
    game:shoot(high)
    assert.equal(1, game:state().pigs_left)
  end)

  it("refuses bad shots and closed games", function()
    local game = game_of("BirdRed", {})
    for _, shot in ipairs {
      {},
      { angle = 0 / 0 },
      { angle = math.huge },
      { angle = 1, pull = 2 },
      { angle = 1, tap = -1 },
      { angle = 1, tap = 0 / 0 },
      { angel = 1 },
      "up",
    } do
      assert.is_false(pcall(game.shoot, game, shot))
      assert.is_false(pcall(game.try, game, { shot }))
    end
    assert.is_false(pcall(game.aim, game, 0 / 0, 0))
    assert.is_nil(game:aim(1e308, -1e308))
    assert.equal(0, game:state().birds_used)
    game:close()
    support.raises("closed", game.state, game)
  end)
end)

describe("an agent", function()
  it("wins a bare pig in range with one bird of any kind", function()
    for _, bird in ipairs(perch.level.birds) do
      for _, agent in ipairs { "naive", "search" } do
        local outcome = play.run(level_of({ bird, bird }, { pig_at(5, "BasicBig") }), { agent = agent })
        assert.same({ true, 1 }, { outcome.solved, outcome.birds_used })
      end
    end
  end)

  it("does not solve a pig sealed in platforms", function()
    local level, quick = sealed(perch.level.birds), { attempts = 1, parameters = { budget = 8 } }
    local outcome = play.solve(level, quick)
    assert.same({ false, 5, 1 }, { outcome.solved, outcome.birds_used, outcome.pigs_left })
    assert.is_false(play.run(level).solved)
    assert.same({ false }, play.make_solvable({ level }, quick))
  end)

  it("that searches finds the arc that the naive one misses, and the tap that extends its range", function()
    local walled = level_of({ "BirdRed" }, { pig_at(4), { type = "Platform", x = 0, y = -1.5, scale_y = 6 } })
    assert.is_true(play.solve(walled).solved)
    assert.is_true(play.win_share(walled) < 0.4)
    local far = level_of({ "BirdYellow" }, { pig_at(16.5), { type = "Platform", x = 14.5, y = -3.2 } })
    assert.is_not_nil(play.solve(far).shots[1].tap)
    assert.is_true(play.solve(far).solved)
  end)

  it("can be a function or a script, which gets a copy of the game and may give up", function()
    local level = level_of({ "BirdRed", "BirdRed" }, { pig_at(3) })
    local outcome = play.run(level, {
      agent = function(game)
        game:shoot((game:aim(3, -3.3)))
      end,
    })
    assert.same({ false, 0 }, { outcome.solved, outcome.birds_used })
    local script =
      support.file("agent.lua", "local x = (...).x\nreturn function(g) return (g:aim(x, -3.3)) end")
    assert.is_true(play.run(level, { agent = script, parameters = { x = 3 } }).solved)
    local wrong = support.file("wrong.lua", "\nreturn function() return { angel = 3 } end")
    support.raises("wrong.lua:2: the agent gave a bad shot", play.run, level, { agent = wrong })
    support.raises("must return a function", play.run, level, { agent = support.file("empty.lua", "") })
  end)
end)

describe("solving", function()
  it("fits birds to a win that repeats on a fresh load, whatever the number of jobs", function()
    local levels = { built(2), built(3), level_of({}, { pig_at(2) }), level_of({ "BirdRed" }, {}) }
    perch.system.jobs(1)
    local alone = play.make_solvable(levels)
    perch.system.jobs(3)
    local wins = play.make_solvable(levels)
    assert.is_false(table.remove(wins))
    assert.same({}, levels[3]:birds())
    for index, win in ipairs(wins) do
      assert.same(alone[index].shots, win.shots)
      assert.equal(#win.shots + 1, #win.level:birds())
      local path = support.folder() .. "/level.xml"
      assert(win.level:save(path) and play.save_shots(win.shots, path))
      local replayed = play.replay(perch.level.load(path), play.load_shots(path), { record = 0.5 })
      assert.same({ true, win.shots }, { replayed.solved, replayed.shots })
      for frame = 2, #replayed.frames do
        assert.is_true(replayed.frames[frame].time > replayed.frames[frame - 1].time)
      end
    end
  end)

  it("says when a win leaves no room for error", function()
    local function steady(x)
      local function agent(game)
        return (select(2, game:aim(x, -3.26)))
      end
      local outcome = play.solve(level_of({ "BirdRed" }, { pig_at(4) }), { agent = agent, attempts = 1 })
      return outcome.solved and tostring(outcome.steady)
    end
    local seen = {}
    for x = 4, 5, 0.02 do
      local verdict = steady(x)
      if verdict then
        seen[#seen + 1] = verdict
      end
    end
    assert.same({ "true", "false" }, { seen[1], seen[#seen] })
  end)

  it("keeps a shot in reserve for a pig that dies only narrowly, and saves it", function()
    local function agent(game)
      return (select(2, game:aim(4, -3.26)))
    end
    local level, rules = level_of({ "BirdRed", "BirdRed" }, { pig_at(4) }), {}
    rules.BasicSmall = { life = 1000, mass = 50 }
    local probe = assert(play.new(level, { rules = rules }))
    probe:shoot(agent(probe))
    rules.BasicSmall.life = 1000 - probe:pieces("pig")[1].life - 0.01
    local outcome = play.solve(level, { agent = agent, rules = rules, attempts = 1 })
    assert.same({ true, 1, 1 }, { outcome.solved, #outcome.shots, #outcome.reserve })
    local path = assert(play.save_shots(outcome.shots, support.folder() .. "/a.xml"))
    local saved = perch.json.decode(support.read(path))
    assert.same({ 1, { outcome.shots[1], outcome.reserve[1] } }, { saved.in_reserve, saved.shots })
    assert.same(outcome.shots, (play.load_shots(path)))
    assert.is_nil(play.solve(level).reserve)
  end)

  it("leaves the birds that a user chose", function()
    local level = level_of({ "BirdWhite" }, { pig_at(2) })
    local win = play.make_solvable({ level }, { birds = "red, Black,blue" })[1]
    assert.same({ "BirdRed", "BirdBlack", "BirdBlue" }, win.level:birds())
    assert.same({ "BirdWhite" }, play.make_solvable({ level }, { keep_birds = true })[1].level:birds())
    support.raises("red, blue, yellow, black, white", play.make_solvable, { level }, { birds = "pink" })
  end)

  it("estimates difficulty from noisy plays", function()
    local level = level_of({ "BirdRed" }, { pig_at(6) })
    local shaky = play.win_share(level, { noise = { angle = 8 } })
    assert.equal(1, play.win_share(level, { noise = { angle = 0, pull = 0 } }))
    assert.is_true(shaky > 0 and shaky < 0.8)
    assert.equal(shaky, play.win_share(level, { noise = { angle = 8 } }))
    assert.equal(0, play.win_share(sealed { "BirdRed" }, { plays = 3 }))
  end)

  it("names the file and the fault of bad shots", function()
    for text, fault in pairs {
      ["[{"] = "a.json:1: not valid JSON",
      ["3"] = "expected a list of shots",
      ['{"solved": true}'] = "expected a list of shots",
      ['{"version": 2, "shots": []}'] = "its version is 2",
      ['[{"angle": 1}, {"angle": "high"}]'] = "a.json: shot 2: ",
    } do
      support.contains(select(2, play.load_shots(support.file("a.json", text))), fault)
    end
    local lenient = support.file("a.json", '\u{FEFF}[{"angle": 1, "tap": null}]\r\n')
    assert.same({ { angle = 1, pull = 1 } }, (play.load_shots(lenient)))
  end)
end)

describe("the objectives of play", function()
  local function score(name, level, parameters)
    return perch.fitness.load(("scripts/objectives/%s.lua"):format(name), { parameters = parameters })(level)
  end
  local function with_block(birds)
    return level_of(birds, { pig_at(3), { type = "RectBig", x = -14, y = -3.375 } })
  end

  it("are the paper's equations 2 and 3", function()
    assert.equal(3 * 10 + 1, score("difficulty", with_block { "BirdRed", "BirdRed" }))
    assert.equal(4 * 10 + 1, score("difficulty", with_block(perch.level.birds)))
    assert.equal(59 * 10 - 1, score("aesthetics", with_block { "BirdRed" }))
  end)

  it("aim at a chosen difficulty, and take no impossible level for a hard one", function()
    local easy = with_block(perch.level.birds)
    local function miss(level, target)
      return score("chosen_difficulty", level, { target = target, plays = 4 }) - 0.25
    end
    near(0.1, miss(easy, "easy"), 1e-9)
    near(0.7, miss(easy, 0.3), 1e-9)
    near(0.15 + 0.25, miss(sealed { "BirdRed" }, "hard"), 1e-9)
    support.raises("'target' must be", score, "chosen_difficulty", easy, { target = "tough" })
  end)
end)
