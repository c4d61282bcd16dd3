-- Calls every public function, and every function written in C, with bad arguments. See sweep/main.lua.
local support = require "tests.support"

local function modules_in_c()
  local names = {}
  for name in support.shell("cat lua/bind/*.c").out:gmatch "\nBIND_MODULE%(([%w_]+)%)" do
    names[#names + 1] = "perch." .. name:gsub("^core_", "core.")
  end
  return table.concat(names, " ")
end

it("no call crashes, hangs or fills the memory", function()
  local folder = support.folder()
  local command = ('%s "$OLDPWD/tests/cli/sweep/main.lua" "%s"'):format(support.lua, modules_in_c())
  local result = support.shell(("cd %s && %s"):format(folder, support.capped(command, 240)))
  local last = support.shell(("tail -n 1 %s/last"):format(folder)).out
  assert(result.status == 0, ("status %d in %s%s"):format(result.status, last, result.err:sub(-4000)))
  local faults, calls = result.out:match "^(.-)(%d+) calls\n$"
  assert(faults == "", "a new function may need good arguments in sweep/samples.lua\n" .. faults)
  assert.is_true(tonumber(calls) > 10000)
end)
