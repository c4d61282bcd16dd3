local perch = require "perch"
local support = require "tests.support"

local PIGS, TOWERS = "scripts/objectives/pigs.lua", "scripts/models/towers.lua"

local function script(body)
  return support.file("script.lua", "return function(level) " .. body .. " end")
end

local function command(folder, fitness, ...)
  return support.command("evolve", "--fitness", fitness, "--model", TOWERS, "--population", 8,
    "-o", folder, ...)
end

local function evolve(fitness, ...)
  local folder = support.folder()
  return support.shell(command(folder, fitness, "--generations", 3, ...)), folder
end

local function assert_same_files(a, b)
  local difference = support.shell(("diff -r %s %s"):format(a, b))
  assert.equal(0, difference.status, difference.out)
end

describe("perch evolve", function()
  it("prints and records the score of the file that it writes, with --solvable too", function()
    local many_birds = script "return -#level:birds()"
    local outcome, folder = evolve(many_birds, "--solvable", "-n", 1, "--method", "latent")
    local level = assert(perch.level.load(folder .. "/level-04.xml"))
    assert.equal(("%s/level-04.xml\t%d\n"):format(folder, -#level:birds()), outcome.out)
    assert.is_true(perch.play.replay(level, (perch.play.load_shots(folder .. "/level-04.xml"))).solved)
    local header, row = support.read(folder .. "/levels.csv"):match "^(.-)\n(.-)\n$"
    assert.matches("^file,fitness,.*,pigs,", header)
    assert.matches("^level%-04.xml,%-" .. #level:birds() .. ",", row)
  end)

  it("returns no level that its birds would get penalised", function()
    local outcome, folder = evolve(PIGS, "--solvable", "-n", 1, "--birds", "red,black,black,black",
      "--penalty", script "return 4 - #level:birds()")
    assert.equal(0, outcome.status, outcome.err)
    assert.equal(4, #perch.level.load(folder .. "/level-04.xml"):birds())
    outcome, folder = evolve(PIGS, "--solvable", "-n", 1, "--penalty", script "return #level:birds() - 2",
      "--method", "latent")
    assert.equal(0, outcome.status, outcome.err)
    assert.equal(2, #perch.level.load(folder .. "/level-04.xml"):birds())
  end)

  it("writes no level, and says why, when none is finite or sound", function()
    local outcome, folder = evolve(script "return 0 / 0")
    assert.same({ 1, "" }, { outcome.status, outcome.out })
    support.contains(outcome.err, "no sound level a finite number")
    assert.is_nil(perch.system.kind(folder .. "/level-04.xml"))
    outcome = evolve(PIGS, "--penalty", support.file("never.lua", "return function() return 0.5 end"))
    assert.same({ 1, "" }, { outcome.status, outcome.out })
    support.contains(outcome.err, "the penalty never.lua")
  end)

  it("gives the front of a script that returns two numbers, which run --level prints too", function()
    local both = script 'return #level, -level:count { kind = "pig" }'
    local outcome, folder = evolve(both, "--method", "build")
    assert.equal(0, outcome.status, outcome.err)
    local front = perch.json.decode(support.read(folder .. "/run.json")).fronts[1]
    assert.same({ "fitness", "fitness_2" }, front.labels)
    assert.equal(outcome.out:gsub("%.0", ""), support.perch("run", both, "--level", folder).out)
    local line = support.perch("run", both, "--json", "--level", folder .. "/level-04.xml").out
    assert.same(front.points[1], perch.json.decode(line).values)
  end)

  it("warns of a --set that no script reads, and of no other", function()
    local helper = support.file("helper.lua", "return function(given) return given.depth end")
    local path = helper:gsub("helper.lua$", "fitness.lua")
    assert(perch.system.write(path, [[
      local given = ... -- colour is not read
      local depth = require "helper"(given)
      return function(level) return #level > 999 and given.height or depth end
    ]]))
    local outcome = evolve(path, "--raw", "--set", "depth=1", "--set", "height=2", "--set", "hieght=3",
      "--set", "colour=4")
    support.contains(outcome.err, "no script reads --set hieght; did you mean 'height'?")
    support.contains(outcome.err, "--set colour")
    assert.equal(2, select(2, outcome.err:gsub("no script reads", "")))
  end)

  it("gives the same bytes for any --jobs, and when killed and resumed", function()
    local slow = script 'for _ = 1, 3e4 do end return math.abs(level:count { kind = "tnt" } - 5)'
    local recipe = support.file("recipe.lua", ([[return { run = function(run)
      local settings = { fitness = %q, model = %q, method = "auto", population = 8, generations = 30 }
      settings.run = run
      function settings.on_generation(row)
        if row.generation == 14 and os.getenv "KILL" then os.execute "kill -9 $PPID" end
      end
      run:levels(perch.evolve.run(settings).best)
    end }]]):format(slow, TOWERS))
    local whole, broken = support.folder(), support.folder()
    assert.equal(0, support.perch("run", recipe, "-o", whole, "--jobs", 1).status)
    local again = support.command("run", recipe, "-o", broken, "--jobs", 2, "--checkpoint", 0)
    assert.is_true(support.shell("KILL=1 " .. again).status ~= 0)
    local saved = require("perch.internal.checkpoint").load(broken .. "/checkpoints/evolution.checkpoint")
    assert.is_table(saved.state.lines)
    assert.equal(0, support.shell(again .. " --resume").status)
    assert_same_files(whole, broken)
  end)

  it("goes on with a run that the first release began, in its model's latent space", function()
    local folder = support.folder()
    support.shell("cp -r tests/fixtures/evolve-0.1/. " .. folder)
    local outcome = support.perch("evolve", "--fitness", PIGS, "--generations", 4, "--population", 4, "-n", 1,
      "-o", folder, "--resume", "--force")
    assert.equal(0, outcome.status, outcome.err)
    assert.is_nil(outcome.err:find "the parameter" or outcome.err:find "the input")
    local record = perch.json.decode(support.read(folder .. "/run.json"))
    assert.equal("models/levels.safetensors", record.inputs[2].path)
    assert.matches("^generation,best,deviation,mean,penalised\n1.-\n2.-\n3.-\n4[^\n]*\n$",
      support.read(folder .. "/log-evolution.csv"))
  end)

  it("goes on with a stored run that had begun to edit, under the rules that it names", function()
    local folder = support.folder()
    support.shell("cp -r tests/fixtures/0.2/evolve/. " .. folder)
    local outcome = support.perch("evolve", "--fitness", PIGS, "--model", TOWERS, "--generations", 6,
      "--population", 4, "-n", 1, "-o", folder, "--resume", "--force")
    assert.equal(0, outcome.status, outcome.err)
    local record = perch.json.decode(support.read(folder .. "/run.json"))
    assert.same({ "science-birds", "aibirds", 6 }, { record.game, record.rules, record.figures[1].value })
    local begun = support.read "tests/fixtures/0.2/evolve/log-evolution.csv"
    assert.equal(begun, support.read(folder .. "/log-evolution.csv"):sub(1, #begun))
  end)

  it("stops at a target below 0", function()
    local outcome = evolve(PIGS, "--target", -3, "-n", 1, "--method", "latent")
    support.contains(outcome.err, "1 generation, at the target")
  end)

  it("does not let --force remove the level that it starts from", function()
    local _, folder = evolve(PIGS, "-n", 1)
    local before = support.read(folder .. "/level-04.xml")
    local outcome = support.shell(command(folder, PIGS, "--from", folder .. "/level-04.xml", "--force"))
    assert.same({ 2, before }, { outcome.status, support.read(folder .. "/level-04.xml") })
  end)

  it("searches a game of plain data that one script defines", function()
    local folder = support.folder()
    local outcome = support.perch("evolve", "--game", "scripts/games/hurdles.lua", "--target", 0, "-n", 1,
      "--fitness", script "return math.abs(#level - 12)", "-o", folder)
    assert.equal(0, outcome.status, outcome.err)
    assert.equal(12, select(2, support.read(folder .. "/level-04.txt"):gsub("%d+", "")))
    assert.equal(0, support.perch("check", "--game", "scripts/games/hurdles.lua", folder).status)
  end)
end)

describe("recipes/aims.lua", function()
  it("runs every aim", function()
    local folder = support.folder()
    local outcome = support.perch("run", "recipes/aims.lua", "--set", "methods=latent", "--set", "seeds=1",
      "--set", "generations=1", "--set", "population=4", "-o", folder)
    assert.equal(0, outcome.status, outcome.err)
    assert.equal(15, select(2, support.read(folder .. "/table-runs-that-reach-0.csv"):gsub("\n", "")))
  end)
end)
