local perch = require "perch"
local support = require "tests.support"

local level = perch.level.new()
level:drop { type = "RectBig" }
level:drop { type = "BasicSmall" }

local function load(source, settings)
  settings = settings or {}
  settings.restricted = true
  return perch.fitness.load(support.file("stranger.lua", source), settings)
end

local function run(body, settings)
  return load("return function(level)\n" .. body .. "\nend", settings)(level)
end

describe("a restricted script", function()
  it("scores as it does unrestricted", function()
    local source = [[
      local perch = require "perch"
      local given = ...
      local Shape = { __index = { weight = given.weight } }
      return function(level)
        local words = {}
        for word in ("a few words"):gmatch "%a+" do table.insert(words, word) end
        local stands = perch.physics.stands(level) and 100 or 0
        local next_one = coroutine.wrap(function() coroutine.yield(1000) end)
        return setmetatable({}, Shape).weight * #level:copy() + #words + stands + next_one() + math.random()
      end]]
    local settings = { parameters = { weight = 5 } }
    local expected = perch.fitness.load(support.file("stranger.lua", source), settings)(level)
    assert.same({ expected, expected }, load(source, settings):evaluate { level, level })
  end)

  it("may look at a level after settling, but not hide memory in attributes", function()
    assert.equal(2, run "return #perch.physics.after(level, perch.physics.settle(level))")
    support.raises("not available", run, "level:set_attribute(1, 'id', ('x'):rep(1000))")
    support.raises("not available", run, "level:set_attribute(1, 'other', 'x')")
  end)

  it("calls the host's functions, and gets their errors", function()
    local globals = { bonus = 7, size = level.count, fail = error }
    assert.equal(9, run("return size(level) + bonus", { globals = globals }))
    support.raises("stranger.lua:2: no", run, 'fail("no", 0)', { globals = globals })
  end)

  it("reaches no file, process, native module or bytecode", function()
    local target = support.folder() .. "/made"
    for _, body in ipairs {
      ("io.open(%q, 'w')"):format(target),
      ("os.execute('touch %s')"):format(target),
      ("level:save(%q)"):format(target),
      ("require('perch').system.write(%q, '')"):format(target),
      ("require('perch.level').load(%q)"):format(target),
      ("dofile(%q)"):format(target),
      "require 'io'",
      "require 'lfs'",
      "require 'perch.core.states'",
      "package.loadlib('libm.so.6', 'cos')",
      "load('return 1')",
      "debug.sethook()",
      "setmetatable({}, { __gc = true })",
    } do
      support.raises("is not available to a restricted script", run, body)
    end
    assert.is_nil(perch.system.kind(target))
    assert.equal(0, run "return (('').dump or getmetatable('') or getmetatable(level)) and 1 or 0")
    support.raises("compiled Lua", load, string.dump(function() end))
  end)

  it("cannot change the host's libraries", function()
    assert.equal(1, run "string.pack, string.upper, table.concat, math.pi = nil return 1")
    assert.equal("A", ("a"):upper())
  end)

  it("is stopped by the limit on instructions", function()
    for _, body in ipairs {
      "while true do pcall(function() while true do end end) end",
      "local function spin() while true do end end xpcall(spin, spin)",
      "error(setmetatable({}, { __tostring = function() while true do end end }))",
      [[local function spin() while true do end end
        coroutine.wrap(function() local _ <close> = setmetatable({}, { __close = spin }) spin() end)()]],
    } do
      support.raises("limit of 100000 instructions", run, body, { instruction_limit = 1e5 })
    end
  end)

  it("is stopped by the limit on memory, which counts levels too, and can be used again", function()
    local limit = { memory_limit = 4 << 20 }
    support.raises("memory limit", run, "return #('x'):rep(1 << 23)", limit)
    support.raises("memory limit", run, "local all = {} for i = 1, 1e9 do all[i] = { i } end", limit)
    local copies = "for _ = 1, 999 do level:add { type = 'TNT' } end"
      .. " local all = {} for i = 1, 200 do all[i] = level:copy() end return 0"
    support.raises("memory limit", run, copies, limit)
    local fitness = load("return function(size) return #('x'):rep(size) end", limit)
    support.raises("memory limit", fitness, 1 << 30)
    assert.equal(3, fitness(3))
  end)

  it("cannot hide an endless loop in the C library", function()
    support.raises("could take too long", run, "return ('a'):rep(200):find(('a*'):rep(20) .. 'b')")
    support.raises("too many elements", run, "table.move({}, 1, 1 << 60, 2)")
    local long = "setmetatable({}, { __len = function() return 1 << 60 end })"
    support.raises("__len", run, ("table.insert(%s, 1, 0)"):format(long))
    assert.equal(0, run "return #(''):rep(1 << 60)")
  end)

  it("gets Lua's own results from the functions that are bounded for it", function()
    local source = [[return function()
      local long, inherited = {}, setmetatable({ 3, 1 }, { __index = { a = "A", [3] = 2 } })
      for i = 1, 70000 do long[i] = i % 10 end
      table.insert(long, 1, table.remove(long))
      local words = { "pig", "Bird", "ice" }
      table.sort(words)
      local sample = { perch.level.new { pieces = { { type = "TNT" } } }, perch.level.new() }
      sample[2]:drop { type = "RectBig" }
      local index = perch.measures.index { sample[1] }
      return report {
        words, #table.concat(long), table.move(long, 1, 70000, 3, {})[5], { table.unpack(inherited, 1, 3) },
        table.move(inherited, 1, 3, 2) == inherited, table.concat(inherited, ","),
        ("a b"):gsub("%a", inherited), { ("a.b"):find(".", 1, true) }, math.max(1, 5, 2, 4, 3, 9, 8, 7, 6),
        ("%d%s"):rep(5):format(1, "a", 2, "b", 3, "c", 4, "d", 5, "e"),
        select(2, pcall(table.sort, { 1, {} })), perch.physics.stands_all(sample),
        index:find(sample[2]) or 0, index:add(sample[2]), index:find(sample[2]), #index,
        perch.measures.summarise({ sample[2], sample[2] }, { training = index }),
      }
    end]]
    local reports = {}
    local function report(results)
      reports[#reports + 1] = results
      return 0
    end
    perch.fitness.load(support.file("own.lua", source), { globals = { report = report } })(level)
    load(source, { globals = { report = report } })(level)
    assert.same({ "Bird", "ice", "pig" }, reports[2][1])
    assert.same(reports[1], reports[2])
  end)

  it("is stopped by the limit on time inside one long call of the engine", function()
    local body = [[for i = 1, 100 do level:drop { type = "Circle", x = i % 10 * 0.7 } end
      local all = {}
      for i = 1, 20000 do all[i] = level end
      return #require("perch").physics.settle_all(all)]]
    support.raises("time limit of 0.05 s", run, body, { time_limit = 0.05 })
  end)
end)
