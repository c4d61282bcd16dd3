-- build/perch run tests/bench/all.lua [NAME...]: every benchmark of this folder, or those named, each in a
-- process of its own. Run it from the repository's root. The status is 1 if one fails or misses a target.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local FOLDER = "tests/bench"

---@return string[]
local function list_benchmarks()
  local names = {}
  for _, file in ipairs(assert(perch.system.list(FOLDER))) do
    if file ~= "all.lua" and file:find "%.lua$" then
      table.insert(names, file:match "^(.*)%.lua$")
    end
  end
  table.sort(names)
  return names
end

---@return number ticks that the machine has spent on anything but this process and its children
---@return number ticks in all
local function count_ticks()
  local machine, own, all = {}, {}, 0
  for ticks in support.read("/proc/stat"):match("[^\n]*"):gmatch "%d+" do
    machine[#machine + 1] = ticks
  end
  for field in support.read("/proc/self/stat"):match("%) (.*)"):gmatch "%S+" do
    own[#own + 1] = field
  end
  for index = 1, 8 do
    all = all + machine[index]
  end
  local idle, ours = machine[4] + machine[5], own[12] + own[13] + own[14] + own[15] -- see proc(5)
  return all - idle - ours, all
end

---@param name string
---@return boolean passed
local function run(name)
  print("\n== " .. name)
  local others, all = count_ticks()
  local command = ("%s run %s"):format(bench.program, support.quote(("%s/%s.lua"):format(FOLDER, name)))
  local pipe, missed = assert(io.popen(command)), false
  for line in pipe:lines() do
    print(line)
    io.stdout:flush()
    missed = missed or line:find "MISSED" ~= nil
  end
  local succeeded = pipe:close()
  local others_after, all_after = count_ticks()
  local share = (others_after - others) / math.max(1, all_after - all)
  if share > 0.05 then
    print(("note: other programs used %.0f%% of the cores meanwhile"):format(100 * share))
  end
  return succeeded and not missed
end

local processor = support.read("/proc/cpuinfo"):match "model name%s*: ([^\n]*)" or "an unknown processor"
local system = perch.system
print(("%d cores of %s; %s; %s"):format(system.jobs(), processor, system.instructions, perch.physics.solver))
local failed = {}
for _, name in ipairs(... and { ... } or list_benchmarks()) do
  if not run(name) then
    table.insert(failed, name)
  end
end
if failed[1] then
  print("\nfailed, or missed a target: " .. table.concat(failed, ", "))
  os.exit(1, true)
end
