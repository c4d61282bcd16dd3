local perch = require "perch"
local support = require "tests.support"

local RECIPE = "tests/cli/fixtures/search.lua"

local function run(folder, words, environment)
  local command = "%s %s/perch run %s -o %s %s"
  return support.shell(command:format(environment or "", support.build, RECIPE, folder, words or ""))
end

local function summary(folder)
  return perch.json.decode(support.read(folder .. "/run.json"))
end

local function assert_same_folders(a, b)
  assert.same({ status = 0, out = "", err = "" }, support.shell(("diff -r %s %s"):format(a, b)))
end

local function assert_refused(result, part)
  assert.equal(2, result.status)
  support.contains(result.err, part)
end

describe("a recipe's run", function()
  local whole, printed
  setup(function()
    whole = support.folder()
    printed = run(whole, "--jobs 1 --set sizes=4,5")
    assert.equal(0, printed.status, printed.err)
  end)

  it("leaves the recipe, parameters, versions, hashes, logs and levels", function()
    local record = summary(whole)
    assert.equal(support.read(RECIPE), support.read(whole .. "/recipe.lua"))
    assert.same({ 4, 5 }, record.parameters.sizes)
    local versions = { perch = perch.system.version, lua = _VERSION, solver = perch.physics.solver }
    assert.same(versions, record.versions)
    local input = record.inputs[1]
    assert.equal(support.shell("sha256sum " .. input.path).out:match "%x+", input.sha256)
    assert.matches("^generation,best\n1,[%d.]+\n2,", support.read(whole .. "/log-search-2.csv"))
    assert.equal("label,size\n'=1+1,5\n", support.read(whole .. "/table-labels.csv"))
    assert.equal(record.levels[2].measures.x, perch.level.load(whole .. "/level-05.xml"):get(1).x)
    assert.matches("^\137PNG", support.read(whole .. "/level-04.png"))
    support.contains(printed.out, "seed: 3\n")
  end)

  it("is the same for any --jobs, and differs by seed", function()
    local folder = support.folder()
    run(folder, "--jobs 3 --set sizes=4,5")
    assert_same_folders(whole, folder)
    run(folder, "--seed 0 --force")
    assert.not_equal(support.read(whole .. "/level-05.xml"), support.read(folder .. "/level-05.xml"))
  end)

  for signal, status in pairs { INT = 130, KILL = 137 } do
    it("resumes after SIG" .. signal .. " to the same bytes, without repeating what is done", function()
      local folder = support.folder()
      assert.equal(status, run(folder, "--checkpoint 0 --set sizes=4,5", "STOP='4 " .. signal .. "'").status)
      assert_refused(run(folder), "use --resume")
      local second = run(folder, "--resume --checkpoint 0", "STOP='2 " .. signal .. "'")
      assert.matches("^generation 4\ngeneration 5\ngeneration 6\ngeneration 1\ngeneration 2\n", second.err)
      local last = run(folder, "--resume")
      assert.matches("^generation 2\n", last.err)
      assert.equal(printed.out, last.out)
      assert_same_folders(whole, folder)
      assert.equal(printed.out, run(folder, "--resume").out)
    end)
  end

  it("says how to retry a script's failure, and runs again once the script is mended", function()
    local folder = support.folder()
    local script = support.file("my fitness.lua", "local p = ... return function() return #p.word + {} end")
    local words = { "evolve", "--fitness", script, "--set", "word=it's", "--generations", 1, "-o", folder }
    local failed = support.perch(table.unpack(words))
    assert_refused(failed, "fitness.lua:1: attempt to perform arithmetic on a table value (generation 1;")
    local retry = support.build .. "/" .. failed.err:match "retry with `(.*)`"
    assert_refused(support.shell(retry), "arithmetic on a table value")
    assert(perch.system.write(script, "local p = ... return function() return #p.word end"))
    assert.matches("culprit.xml\t4\n$", support.shell(retry).out)
    assert.equal(0, support.perch(table.unpack(words)).status)
    assert.equal("models/pieces.safetensors", summary(folder).inputs[2].path)
    assert_refused(support.perch("evolve", "--fitness", script, "-o", folder, "--resume"), "has changed")
  end)

  it("does not resume with another parameter, seed or input, or a damaged or newer checkpoint", function()
    local folder, script = support.folder(), support.file("f.lua", "return function() return 1 end")
    run(folder, "--checkpoint 0 --set fitness=" .. script, "STOP='3 KILL'")
    assert_refused(run(folder, "--resume --set generations=9"), "the parameter 'generations' has changed")
    assert_refused(run(folder, "--resume --seed 4"), "the seed has changed")
    local path = folder .. "/checkpoints/search.checkpoint"
    local bytes = support.read(path)
    perch.system.write(path, bytes:sub(1, -2))
    assert_refused(run(folder, "--resume"), "search.checkpoint: the checkpoint is damaged")
    perch.system.write(path, (bytes:gsub("^perch checkpoint 1", "perch checkpoint 2")))
    assert_refused(run(folder, "--resume"), "checkpoint format 2 is newer")
    perch.system.write(path, bytes)
    perch.system.write(script, "return function() return 2 end")
    assert_refused(run(folder, "--resume"), "the input " .. script .. " has changed")
    assert_refused(run(folder, "--resume"), "the input " .. script .. " has changed")
    assert.equal(0, run(folder, "--resume --force").status)
  end)

  it("keeps earlier results unless forced, and other files always", function()
    local folder = support.file("notes.txt", "mine"):match "(.*)/"
    run(folder)
    perch.system.write(folder .. "/level-09.xml", "stale")
    assert_refused(run(folder), "holds earlier results")
    assert_refused(run(folder, "--force --set generatons=1"), "did you mean 'generations'?")
    assert_refused(run(folder, "--force --set generations=few"), "must be a number, not 'few'")
    assert.equal("stale", support.read(folder .. "/level-09.xml"))
    assert.equal(0, run(folder, "--force").status)
    assert.is_nil(perch.system.kind(folder .. "/level-09.xml"))
    assert.equal("mine", support.read(folder .. "/notes.txt"))
  end)

  it("saves the level on which its fitness script fails", function()
    local folder = support.folder()
    local script = support.file("f.lua", "return function(level) return level.x.y end")
    assert_refused(run(folder, "--set fitness=" .. script), "generation 1; the level is saved as " .. folder)
    assert_refused(support.perch("run", script, "--level", folder .. "/culprit.xml"), "f.lua:1: attempt")
  end)

  it("is repeated over seeds, with mean and deviation, and that resumes too", function()
    local folder, broken = support.folder(), support.folder()
    local result = run(folder, "--seeds 1-3,6 --set sizes=4,5")
    support.contains(result.out, "seed: mean 3, deviation 2.16025 (4 runs)")
    assert_same_folders(whole, folder .. "/seed-3")
    run(broken, "--seeds 1-3,6 --set sizes=4,5 --checkpoint 0", "STOP='2 KILL'")
    assert.equal(result.out, run(broken, "--resume").out)
    assert_same_folders(folder, broken)
  end)
end)
