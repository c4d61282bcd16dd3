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
