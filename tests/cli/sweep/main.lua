-- Usage, in an empty folder: lua main.lua "C_MODULE..."
--
-- Makes every call of calls.lua. Each label goes to the file `last` before its call, to name one that crashes
-- or hangs. The calls run in a second state, which is cancelled when one takes long, as by Ctrl-C: a million
-- generations is a fair request, but it must be possible to stop it.
local states = require "perch.core.states"

local MEMORY, LEAST_SECONDS, MOST_SECONDS = 256 << 20, 0.01, 10

local state = states.new("calls", arg[0]:gsub("main%.lua$", "?.lua;") .. package.path, package.cpath, MEMORY)

local function run(request, seconds)
  local reply = assert(states.call(state, request, seconds))
  if reply ~= "again" then
    return reply
  end
  assert(seconds < MOST_SECONDS, "a call with good arguments takes too long; see samples.lua")
  return run("again", 10 * seconds)
end

for done = 0, math.maxinteger do
  local reply = run(arg[1], LEAST_SECONDS)
  if reply == "end" then
    return print(done .. " calls")
  elseif reply ~= "passed" then
    print(reply)
  end
end
