-- Usage, in an empty folder: lua main.lua "C_MODULE..."
--
-- Makes every call of calls.lua. Each label goes to the file `last` before its call, to name one that crashes
-- or hangs. The calls run in a second state, which is cancelled when one takes long, as by Ctrl-C: a million
-- generations is a fair request, but it must be possible to stop it.
local states = require "perch.core.states"

local MEMORY, LEAST_SECONDS, MOST_SECONDS = 256 << 20, 0.01, 10

local state = states.new("calls", arg[0]:gsub("main%.lua$", "?.lua;") .. package.path, package.cpath, MEMORY)

local function run(index, seconds)
  local reply = assert(states.call(state, tostring(index), seconds))
  if reply ~= "again" then
    return reply
  end
  assert(seconds < MOST_SECONDS, "a call with good arguments takes too long; see samples.lua")
  return run(index, 10 * seconds)
end

local function sweep(first)
  for index = first, math.maxinteger do
    local reply = run(index, LEAST_SECONDS)
    if reply == "end" then
      return index
    elseif reply ~= "passed" then
      print(reply)
    end
  end
end

local first_private = sweep(1)
assert(states.call(state, arg[1], MOST_SECONDS))
print(sweep(first_private) - 1 .. " calls")
