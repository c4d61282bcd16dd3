-- Each script here would go on long past its limit where no count of instructions can reach it. It runs in a
-- process of its own, which the system ends if Perch does not.
local support = require "tests.support"

local TOOLS = [[
local function many(value, count)
  local list = {}
  for i = 1, count do list[i] = value end
  return list
end
local function chain(last)
  for _ = 1, 1990 do last = setmetatable({}, { __index = last }) end
  return last
end
local function pieces(count, spacing)
  local level = perch.level.new()
  for i = 0, count - 1 do
    level:add { type = "SquareTiny", x = i % 100 * spacing - 10, y = i // 100 * spacing - 3.38 }
  end
  return level
end
local long_number = (" "):rep(1 << 20) .. "1"
]]

local HOST = [[
local path, seconds = ...
local limits = { restricted = true, time_limit = tonumber(seconds), instruction_limit = 1e12 }
local fitness = perch.fitness.load(path, limits)
print(pcall(fitness, perch.level.new()))
]]

local TIME, REFUSED, MEMORY = "time limit of 0.15 s", "could take too long", "memory limit"

local CASES = {
  { "table.sort", TIME, "table.sort(many(long_number, 5e4))" },
  { "table.sort with an order in C", TIME, "table.sort(many(long_number, 5e4), math.ult)" },
  { "table.move", TIME, "table.move(chain {}, 1, 16e6, 2)" },
  { "table.concat", TIME,
    "local list = chain(many('', 1e5)) repeat table.concat(list, '', 1, 1e5) until false" },
  { "table.unpack", TIME, "local list = chain {} repeat table.unpack(list, 1, 9e5) until false" },
  { "string.gsub with a table", TIME, "('a'):rep(4e6):gsub('.', chain {})" },
  { "string.gsub with empty captures", REFUSED, "('a'):rep(1e6):gsub('', ('%0'):rep(1e5))" },
  { "a pattern that a longer limit allows", REFUSED, "('a'):rep(25000):find 'a*b'" },
  { "string.format", REFUSED, "('%d'):rep(2e4):format(table.unpack(many(long_number, 2e4)))" },
  { "string.pack", REFUSED, "('b'):rep(5e4):pack(table.unpack(many(long_number, 5e4)))" },
  { "string.char", REFUSED, "string.char(table.unpack(many(long_number, 5e4)))" },
  { "utf8.char", REFUSED, "utf8.char(table.unpack(many(long_number, 5e4)))" },
  { "math.max", REFUSED, "math.max(table.unpack(many(long_number, 5e4)))" },
  { "math.min", REFUSED, "math.min(table.unpack(many(long_number, 5e4)))" },
  { "a tree of short coroutines", TIME,
    "local go = coroutine.wrap local function f(n) if n > 0 then go(f)(n - 1) go(f)(n - 1) end end f(40)" },
  { "the metatable of its result", TIME,
    "return setmetatable({}, setmetatable({}, { __index = function() repeat until false end }))" },
  { "physics.settle_all", TIME, "perch.physics.settle_all(many(pieces(1000, 0.23), 5e4))" },
  { "physics.stands_all", TIME, "perch.physics.stands_all(many(pieces(2000, 0), 5e4))" },
  { "one step of physics", REFUSED,
    "perch.physics.settle(pieces(2000, 0.23), { rules = { iterations = 1000 } })" },
  { "one step of a game", REFUSED, "perch.play.new(pieces(2000, 0.23), { rules = { iterations = 1000 } })" },
  { "the arc of a shot", REFUSED,
    "perch.play.new(pieces(100, 0.23)):copy { rules = { step = 0.001, shot_time = 600 } }" },
  { "measures.coverage", REFUSED, "local pile = pieces(4000, 0) perch.measures.coverage(pile, pile)" },
  { "Level:overlaps", TIME, "pieces(10000, 0):overlaps(5)" },
  { "measures.index", MEMORY, "perch.measures.index(many(pieces(2000, 0.23), 5e4))" },
  { "measures.distinct", "no __len",
    "local words = chain(many('', 1e6)) "
      .. "perch.measures.distinct({ perch.level.new() }, 1e6, { encode = function() "
      .. "return setmetatable({}, { __index = words, __len = function() return 1e6 end }) end })" },
  { "measures.summarise", TIME,
    "local all = many(pieces(2000, 0), 50) repeat perch.measures.summarise(all) until false" },
}

describe("a restricted script cannot outrun its time limit in", function()
  local host = support.file("host.lua", HOST)

  for _, case in ipairs(CASES) do
    local name, outcome, body = table.unpack(case)
    it(name, function()
      local script = support.file("stranger.lua", TOOLS .. "return function() " .. body .. " end")
      local seconds = outcome == TIME and 0.15 or 4 -- a refusal must come before the time is up
      local result = support.shell(support.capped(support.command("run", host, script, seconds), 10))
      assert.matches("^false\t.*stranger%.lua", result.out)
      support.contains(result.out, outcome)
    end)
  end
end)
