local support = require "tests.support"
local system = require "perch.system"

local RECIPE = [[
local data = dofile(require("perch.files").find "recipes/support/data.lua")
return {
  parameters = { levels = data.path "samples", needed = false },
  run = function(run)
    if run.parameters.needed then
      data.input(run, run.parameters.levels)
    end
    run:figure("levels", #data.levels(run, run.parameters.levels, 3))
  end,
}
]]

---@param folder string
---@param count integer
local function fill(folder, count)
  assert(require("perch.files").save_levels(require("perch.builder").build_all(count), folder))
end

describe("outside data", function()
  local root

  before_each(function()
    root = support.folder()
    assert(system.make_folder(root .. "/clone"))
    assert(system.write(root .. "/clone/recipe.lua", RECIPE))
  end)

  local function run(arguments)
    local command = [[perch=$(realpath %s); cd %s/clone
      PERCH_DATA=../mine "$perch" run recipe.lua -o out --force %s]]
    return support.shell(command:format(support.command(), root, arguments or ""))
  end

  it("is looked for in PERCH_DATA, and then beside the clone", function()
    fill(root .. "/shared/data/samples", 1)
    assert.equal("levels: 1\n", run().out)
    fill(root .. "/mine/samples", 2)
    local result = run()
    assert.equal("levels: 2\n", result.out)
    assert.not_matches("absent", result.err)
  end)

  it("gives way to the builder's levels, and the terminal and the report say so", function()
    local result = run()
    assert.equal("levels: 3\n", result.out)
    support.contains(result.err, "'samples' is absent, so this run uses 3 levels from Perch's builder")
    support.contains(support.read(root .. "/clone/out/report.html"), "Absent outside data")
  end)

  it("stops a recipe that needs it, with directions", function()
    local result = run "--set needed=true"
    assert.equal(2, result.status)
    support.contains(result.err, "the outside data 'samples' is absent: docs/data.md")
  end)

  it("never stands in for a folder that the user named", function()
    local result = run "--set levels=misspelt"
    assert.equal(2, result.status)
    support.contains(result.err, "misspelt")
  end)
end)
