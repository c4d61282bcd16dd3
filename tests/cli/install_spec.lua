local perch = require "perch"
local support = require "tests.support"

local FLAGS = "-Wall -Wextra -Werror" .. (support.sanitizers and " -fsanitize=" .. support.sanitizers or "")

describe("an installed Perch, moved to another folder", function()
  local folder, prefix

  -- Runs in a scratch folder, where Lua knows nothing of the build.
  local function run(command)
    local setting = "unset LUA_PATH LUA_CPATH LUA_PATH_5_4 LUA_CPATH_5_4; root=$PWD prefix=%s; cd %s && "
    local result = support.shell(setting:format(prefix, folder) .. command)
    assert.equal(0, result.status, command .. "\n" .. result.out .. result.err)
    return result.out
  end

  local function compile(source, packages)
    local found = "$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs " .. packages .. ")"
    run(("cc %s %s -o program -pthread %s"):format(FLAGS, source, found))
  end

  setup(function()
    folder = support.folder()
    prefix = folder .. "/moved"
    run(("cd $root && cmake --install %s --prefix %s/first"):format(support.build, folder))
    run "mv first moved && cp -r $prefix/share/doc/perch/examples ."
    run(("cmake -S examples -B built -DCMAKE_PREFIX_PATH=$prefix -DCMAKE_C_FLAGS='%s'"):format(FLAGS))
    run "cmake --build built"
  end)

  it("refers to neither the sources nor its first prefix", function()
    assert.equal("", run [[! grep -rlI -e "$root/" -e "$PWD/first" $prefix]])
    assert.equal("", run [[! ldd $prefix/bin/perch | grep "$root/"]])
    assert.equal("", run "find $prefix -type l -lname '/*'")
  end)

  it("evolves levels with the shipped model and a shipped script", function()
    run "$prefix/bin/perch evolve --fitness scripts/objectives/pigs.lua --generations 1 -n 1 -o best"
    assert.is_true(perch.physics.stands(perch.level.load(folder .. "/best/level-04.xml")))
  end)

  it("has help and editor stubs", function()
    support.contains(run "echo 'help(level.load)' | $prefix/bin/perch", "level.load(path)")
    support.contains(support.read(prefix .. "/share/perch/stubs/perch.level.lua"), "function Level:count(")
  end)

  it("serves a C program with no Lua, through CMake and through pkg-config", function()
    compile("examples/engine.c", "perch")
    assert.matches("^a.xml has %d+ pigs and stands\n$", run "built/engine a.xml")
    run "./program b.xml && cmp a.xml b.xml && ! ldd program | grep liblua"
  end)

  it("gives a C program the default model, when built as its first comment says", function()
    local source = support.read "examples/generate.c"
    local export, cc = source:match "%*   (export [^\n]*)", source:match "%*   (cc [^\n]*)"
    run(("(PREFIX=$prefix; %s; cd examples && %s %s)"):format(export, cc, FLAGS))
    assert.matches("^d.xml has %d+ pigs and stands\n$", run "examples/generate d.xml 1")
    run "built/generate e.xml 1 && cmp d.xml e.xml && built/generate e.xml 2 && ! cmp -s d.xml e.xml"
    run "! ldd examples/generate | grep liblua"
    local level = assert(perch.level.load(folder .. "/d.xml"))
    assert.is_true(perch.physics.stands(level, { robust = true }))
    assert.is_true(level:count { kind = "pig" } > 0 and #level:birds() > 0)
  end)

  it("lets a C program repair a level", function()
    local level = perch.level.new { birds = { "BirdRed" } }
    level:drop { type = "SquareHole", x = 2 }
    level:drop { type = "BasicSmall", x = 2 }
    level:add { type = "RectSmall", x = 4, y = -2.5 }
    assert.is_false(perch.physics.stands(level))
    assert(level:save(folder .. "/falls.xml"))
    assert.matches("^%a+ %a+ at ", run "built/repair falls.xml repaired.xml")
    assert.is_true(perch.physics.stands(assert(perch.level.load(folder .. "/repaired.xml"))))
    assert.equal("it stands already\n", run "built/repair repaired.xml again.xml")
  end)

  it("serves a host that has its own state, gets progress and cancels", function()
    local expected = "generation 1 of 100\ngeneration 2 of 100\ngeneration 3 of 100\ncancelled\n"
    assert.equal(expected, run "built/host examples/host_fitness.lua")
  end)

  it("serves a stock interpreter", function()
    local exports = support.read("examples/stock.lua"):gsub("%-%-   export", "export"):gmatch "export [^\n]*"
    local command = ("PREFIX=$prefix; %s; %s; %s examples/stock.lua c.xml")
      :format(exports(), exports(), support.lua)
    assert.matches("^c.xml has %d+ pigs and stands\n$", run(command))
  end)

  it("serves a host that forks, in the child and in the parent", function()
    if support.sanitizers == "thread" then
      return pending "ThreadSanitizer cannot follow threads into a child"
    end
    compile("$root/tests/cli/fixtures/forked_host.c", "perch-lua lua5.4")
    local out = run "here=$PWD; cd $root && $here/program tests/cli/fixtures/everything.lua"
    assert.matches("^(" .. ("%x"):rep(64) .. ")\n%1\n%1\n$", out)
  end)

  it("serves states in several threads, which do not disturb each other", function()
    compile("$root/tests/cli/fixtures/two_states.c", "perch-lua lua5.4")
    local out = run "here=$PWD; cd $root && $here/program tests/cli/fixtures/everything.lua"
    assert.matches("^(" .. ("%x"):rep(64) .. ")\n%1\n%1\n[^\n]*interrupted\n$", out)
  end)
end)
