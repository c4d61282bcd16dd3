---What the benchmarks share: timing, other programs, and rows of results.
local support = require "tests.support"
local system = require "perch.system"

local bench = { python = os.getenv "PYTHON" or "/usr/bin/python3" }

---The running `perch`, so that a benchmark measures the build that it was started with.
bench.program = support.quote(("/proc/%s/exe"):format(support.read("/proc/self/stat"):match "^%d+"))

---The `perch` of an earlier release, if PERCH_RELEASE names one.
bench.release = os.getenv "PERCH_RELEASE" and support.quote(os.getenv "PERCH_RELEASE")

---@param values number[]
---@return number
function bench.median(values)
  local sorted = table.move(values, 1, #values, 1, {})
  table.sort(sorted)
  return sorted[#sorted // 2 + 1]
end

---@param work fun()
---@return number seconds on the wall
function bench.seconds(work)
  local began = system.clock()
  work()
  return system.clock() - began
end

---@param rounds integer after one that warms up
---@param work fun()
---@return number seconds
function bench.median_seconds(rounds, work)
  work()
  local times = {}
  for round = 1, rounds do
    times[round] = bench.seconds(work)
  end
  return bench.median(times)
end

---Runs a shell command that must succeed.
---@param command string
---@return string output
function bench.shell(command)
  local result = support.shell(command)
  return result.status == 0 and result.out or error(("%s failed:\n%s"):format(command, result.err), 0)
end

---Runs `perch` under GNU time.
---@param arguments string
---@return number megabytes at the peak
---@return string output
function bench.peak_memory(arguments)
  local record = support.folder() .. "/peak"
  local output = bench.shell(("env time -f %%M -o %s %s %s"):format(record, bench.program, arguments))
  return tonumber(support.read(record)) * 1024 / 1e6, output
end

---@param module string
---@return boolean
function bench.python_has(module)
  local finder = "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))"
  return support.shell(("%s -c %s %s"):format(bench.python, support.quote(finder), module)).status == 0
end

---@param what string
---@param reason string
function bench.skip(what, reason)
  print(("%s: skipped, since %s"):format(what, reason))
end

---Prints a figure, and whether it meets its target. all.lua looks for the word MISSED.
---@param name string
---@param figure string
---@param target? string
---@param met? boolean
function bench.report(name, figure, target, met)
  local verdict = target and (" [%s: %s]"):format(target, met and "met" or "MISSED") or ""
  print(("%s: %s%s"):format(name, figure, verdict))
  io.stdout:flush()
end

---@param name string
---@param value number
---@param unit string
---@param limit number
function bench.under(name, value, unit, limit)
  bench.report(name, ("%.4g %s"):format(value, unit), ("under %g %s"):format(limit, unit), value < limit)
end

---@param name string
---@param format string of a figure; one that ends in "a second" is a rate, and any other a time
---@param own number
---@param baseline { name: string, value: number?, factor: number } without a value if it did not run
function bench.beside(name, format, own, baseline)
  if not baseline.value then
    return bench.report(name, format:format(own))
  end
  local factor = format:find "a second$" and own / baseline.value or baseline.value / own
  local other = baseline.name .. " " .. format:format(baseline.value)
  local figure = ("%s; %s; %.1fx"):format(format:format(own), other, factor)
  bench.report(name, figure, ("%gx"):format(baseline.factor), factor >= baseline.factor)
end

return bench
