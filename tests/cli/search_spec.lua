local perch = require "perch"
local support = require "tests.support"

-- Every kind of search, in a recipe that fails in the middle of the one that FAIL_IN names.
local RECIPE = [[
local perch = require "perch"
local function watch(name)
  return function(row)
    assert(os.getenv "FAIL_IN" ~= name or (row.generation or row.iteration) < 4, "broken off")
  end
end
local function coordinate(i)
  return function(x) return x[i] end
end
return {
  run = function(run)
    local tower = perch.ga.run {
      operators = "scripts/operators/building.lua", penalties = { "scripts/penalties/falls.lua" },
      fitness = "scripts/objectives/tower.lua", population = 4, generations = 6, cache = 9,
      ranking = "stochastic", on_generation = watch "ga", run = run,
    }
    run:levels { tower.best.genome }
    local vector = perch.ga.operators("scripts/operators/vector.lua", { size = 3 })
    local axes = { { name = "x", low = 0, high = 1, measure = coordinate(1) } }
    perch.ga.nsga2 {
      operators = vector, objectives = { coordinate(1), coordinate(2) }, population = 8, generations = 6,
      on_generation = watch "nsga2", run = run,
    }
    perch.qd.map_elites {
      operators = vector, axes = axes, fitness = coordinate(2), batch = 8, iterations = 6,
      on_iteration = watch "map-elites", run = run,
    }
    perch.qd.cma_mae {
      mean = { 0, 0 }, axes = axes, fitness = coordinate(2), ceiling = 1, batch = 4, iterations = 6,
      on_iteration = watch "cma-mae", run = run,
    }
  end,
}
]]

describe("a recipe that searches", function()
  it("ends with the same bytes when resumed in each search, on other jobs", function()
    local recipe, whole, broken = support.file("all.lua", RECIPE), support.folder(), support.folder()
    assert.equal(0, support.perch("run", recipe, "-o", whole, "--jobs", 1).status)
    local command = ("%s/perch run %s -o %s --jobs 2 --checkpoint 0"):format(support.build, recipe, broken)
    local names = { "ga", "nsga2", "map-elites", "cma-mae" }
    for index, name in ipairs(names) do
      local resume = index > 1 and "--resume" or ""
      support.contains(support.shell(("FAIL_IN=%s %s %s"):format(name, command, resume)).err, "broken off")
    end
    assert.equal(0, support.shell(command .. " --resume").status)
    local difference = support.shell(("diff -r %s %s"):format(whole, broken))
    assert.equal(0, difference.status, difference.out)
    assert.is_truthy(perch.system.kind(whole .. "/log-cma-mae.csv"))
  end)

  for name, set in pairs {
    ["free-form"] = { "experiment=E6", "generations=1" },
    tower = { "blocks=8", "height=2" },
    ["trade-offs"] = { "population=6", "generations=1" },
    columns = { "population=4", "generations=1" },
    variety = { "iterations=2", "batch=8" },
    zdt = { "population=8", "generations=2", no_levels = true },
    ["qd-sphere"] = { "size=4", "iterations=2", no_levels = true },
  } do
    it("runs a small " .. name, function()
      local path, folder = ("recipes/%s.lua"):format(name), support.folder()
      local outcome = support.perch("run", path, "--set", set[1], "--set", set[2], "-o", folder)
      assert.equal(0, outcome.status, outcome.err)
      assert.matches(": %d", outcome.out)
      assert.is_true(set.no_levels or #assert(perch.files.load_levels(folder)) > 0)
    end)
  end
end)
