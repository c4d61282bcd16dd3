local support = require "tests.support"
local system = require "perch.system"

local function assert_refused(result, part)
  assert.equal(2, result.status)
  assert.equal("", result.out)
  assert.matches("^perch: [^\n]*\n$", result.err)
  support.contains(result.err, part)
end

describe("perch", function()
  it("names its version and solver", function()
    local result = support.perch "--version"
    assert.equal(0, result.status)
    support.contains(result.out, system.version)
    support.contains(result.out, require("perch.physics").solver)
  end)

  it("has help for every command that it lists", function()
    local count = 0
    for name in support.perch("--help").out:gmatch "\n   (%a+)  " do
      local result = support.perch(name, "--help")
      assert.equal(0, result.status)
      support.contains(result.out, "Usage: perch " .. name)
      count = count + 1
    end
    assert.is_true(count >= 2)
  end)

  it("refuses a wrong command line in one line", function()
    assert_refused(support.perch "chekc", "did you mean 'check'?")
    assert_refused(support.perch("run", "x.lua", "--sed", "1"), "did you mean")
    assert_refused(support.perch("run", "x.lua", "--jobs", "many"), "expected a whole number")
    assert_refused(support.perch("run", "x.lua", "--seeds", "9-1"), "such as 1-10")
    assert_refused(support.perch "run", "missing argument")
    assert_refused(support.perch("run", "no-such.lua"), "no-such.lua: cannot read")
  end)
end)

describe("perch run", function()
  it("gives a script its arguments, --jobs and the modules beside it", function()
    local source = 'print(require "beside", require("perch").system.jobs(), arg[2], ...)'
    local path = support.file("main.lua", source)
    assert(system.write(path:gsub("main", "beside"), "return 'found'"))
    assert.equal("found\t3\tb\ta\tb\n", support.perch("run", path, "a", "b", "--jobs", "3").out)
  end)

  it("reads a script however it was saved", function()
    local source = '#!/usr/bin/env -S perch run\r\nprint "ok"\r\n'
    for _, bytes in ipairs { "\u{FEFF}" .. source, "\255\254" .. source:gsub(".", "%0\0") } do
      assert.equal("ok\n", support.perch("run", support.file("saved.lua", bytes)).out)
    end
  end)

  it("names the whole path and the line of a mistake", function()
    local name = ("long"):rep(20) .. ".lua"
    for _, source in ipairs { "\nerror 'no'", "\nx = = 1", '\nrequire("perch").files.prepare("x", 1)' } do
      local path = support.file(name, source)
      assert_refused(support.perch("run", path), "perch: " .. path .. ":2: ")
    end
  end)

  it("tries a fitness script on levels", function()
    local level = support.file("a.xml", require("perch.level").new({ pieces = { { type = "TNT" } } }):xml())
    local path = support.file("f.lua", "local set = ... return function(level) return #level * set.by end")
    assert.equal(level .. "\t5\n", support.perch("run", path, "--set", "by=5", "--level", level).out)
  end)

  it("stops at Ctrl-C, even inside pcall", function()
    local source = "local pipe = io.popen 'sleep 0.05; kill -INT $PPID'"
      .. " while true do pcall(function() while true do end end) end"
    local result = support.perch("run", support.file("spin.lua", source))
    assert.equal(130, result.status)
    assert.equal("perch: interrupted\n", result.err)
  end)

  it("starts no thread that it does not use, and sees every core", function()
    local source = 'local system = require "perch.system" print(#system.list "/proc/self/task",system.jobs())'
    local out = support.perch("run", support.file("threads.lua", source)).out
    assert.equal(("1\t%d\n"):format(system.jobs(0)), out)
  end)
end)
