-- Bad values. Each is { name, value } or { name, make = function(call) }; a call is { target, arguments }.
local perch = require "perch"

local faults = {}

local function each_part(value, visit, seen)
  if type(value) == "table" and not seen[value] then
    seen[value] = true
    for _, part in next, value do
      each_part(part, visit, seen)
    end
  end
  visit(value)
end

-- Closes every object that a value holds.
function faults.close(value)
  each_part(value, function(part)
    if type(part) == "userdata" then
      pcall(getmetatable(part).__close, part)
    end
  end, { [package.loaded] = true })
  return value
end

local function pull_away(call)
  faults.close(call.arguments)
  for _, argument in ipairs(call.arguments) do
    for key in next, type(argument) == "table" and not getmetatable(argument) and argument or {} do
      argument[key] = nil
    end
  end
  collectgarbage()
  return 1
end

local function raise()
  error "on purpose"
end

-- A table of a few dozen entries whose length is 2^40. It is for C: Lua's own table.move would never end.
local function hollow(call)
  local entries = {}
  for bit = 0, debug.getinfo(call.target, "S").what == "C" and 40 or 1 do
    entries[#entries + 1] = ("[%d] = 1"):format(1 << bit)
  end
  return load("return {" .. table.concat(entries, ",") .. "}")()
end

local function cycle()
  local outer = {}
  outer[1], outer.x = outer, outer
  return outer
end

faults.numbers = {
  { "nil" }, { "a string", "x" }, { "NaN", 0 / 0 }, { "infinity", math.huge }, { "-infinity", -math.huge },
  { "0", 0 }, { "-1", -1 }, { "1e-300", 1e-300 }, { "1e300", 1e300 }, { "-1e300", -1e300 },
  { "1e6", 1000000 }, { "2^31 - 1", (1 << 31) - 1 }, { "2^32", 1 << 32 },
  { "maxinteger", math.maxinteger }, { "mininteger", math.mininteger },
}

faults.types = {
  { "nil" }, { "false", false }, { "NaN", 0 / 0 }, { "maxinteger", math.maxinteger }, { "-1", -1 },
  { "an empty string", "" }, { "odd bytes", "%s%n\255\0x" }, { "a long string", ("x"):rep(5000) },
  { "a function", raise }, { "a file", io.stdin },
  { "an empty table", make = function() return {} end },
  { "a table in itself", make = cycle },
  { "a hollow list", make = hollow },
  { "a table that raises", setmetatable({}, { __index = raise, __len = raise, __pairs = raise }) },
  { "another object", make = function() return perch.random.new() end },
  { "a closed level", make = function() return faults.close(perch.level.new()) end },
}

faults.callbacks = {
  { "raises a table", function() error(cycle()) end },
  { "yields", coroutine.yield },
  { "returns nothing", function() end },
  { "returns NaN", function() return 0 / 0 end },
  { "returns a string", function() return "x" end },
  { "returns a table in itself", cycle },
  { "closes the arguments", make = function(call)
    local result
    call.is_slow = true -- a whole collection
    return function()
      result = result or pull_away(call)
      return result
    end
  end },
  { "calls again", make = function(call)
    local depth = 0
    return function()
      depth = depth + 1
      if depth < 3 then
        pcall(call.target, table.unpack(call.arguments, 1, call.arguments.n))
      end
      return 1
    end
  end },
}

return faults
