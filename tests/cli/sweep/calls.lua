-- Lists the calls of the sweep, and makes them. This is the handler of a Lua state; see main.lua.
local catalogue = require("perch.internal.reference.catalogue").load()
local faults = require "faults"
local guard = require "perch.core.guard"
local ordered = require "perch.internal.ordered"
local perch = require "perch"
local serial = require "perch.internal.serial"
local shapes = require "shapes"

local bound, seen = {}, {}

-- `prepare(call)` fills in the call's target and arguments. `good` calls are expected to work.
local function add(label, prepare, good)
  coroutine.yield { label = label, prepare = prepare, good = good }
end

-- Adds a case for each fault, which `place(call, value)` puts among good arguments.
local function add_faults(label, list, prepare, place)
  for _, fault in ipairs(list) do
    add(label .. ": " .. fault[1], function(call)
      prepare(call)
      place(call, fault.make and fault.make(call) or fault[2])
    end)
  end
end

local function add_closed(label, prepare, index)
  add(label .. ": closed", function(call)
    prepare(call)
    faults.close(call.arguments[index])
  end)
end

-- The public functions, whose arguments come from their annotations.

local function add_place(entry, prepare, path)
  local label, shape = entry.title, shapes.of(path[#path].type)
  for _, slot in ipairs(path) do
    label = label .. " " .. (slot.name or slot.key)
  end
  local function place(call, value)
    local holder = call.arguments
    for depth = 1, #path - 1 do
      local key = path[depth].key or path[depth].name
      holder[key] = type(holder[key]) == "table" and holder[key] or shapes.sample(path[depth], entry.title)
      holder = holder[key]
    end
    holder[path[#path].key or path[#path].name] = value
  end
  add_faults(label, shape.numeric and faults.numbers or faults.types, prepare, place)
  add_faults(label, shape.calls and faults.callbacks or {}, prepare, place)
end

local function add_public(entry)
  local owner, mark, name = entry.title:match "^([%w_]+)([.:])(.*)$"
  local slots = { mark == ":" and { name = "self", type = "perch." .. owner } or nil }
  table.move(entry.params, 1, #entry.params, #slots + 1, slots)
  local function prepare(call)
    call.arguments = { n = #slots }
    for index, slot in ipairs(slots) do
      call.arguments[index] = shapes.sample(slot, entry.title)
    end
    call.target = (mark == ":" and call.arguments[1] or perch[owner])[name]
  end
  add(entry.title, prepare, true)
  for index, slot in ipairs(slots) do
    if slot.type ~= "perch.Run" then -- the one run is shared
      add_closed(entry.title .. " " .. slot.name, prepare, index)
    end
    shapes.walk({ { key = index, name = slot.name, type = slot.type } }, function(path)
      add_place(entry, prepare, path)
    end)
  end
end

-- The other functions written in C, whose arguments are copied from the calls that the public ones make.

local function snapshot(value)
  local copied, copy = pcall(serial.copy, value)
  return copied and copy or shapes.copy(value)
end

local function overhear()
  local info = debug.getinfo(2, "fSr")
  if info.what == "C" and not seen[info.func] then
    seen[info.func] = { n = info.ntransfer }
    for index = 1, info.ntransfer do
      seen[info.func][index] = snapshot((select(2, debug.getlocal(2, index))))
    end
  end
end

local function add_private(title, target)
  local arguments = seen[target] or { n = 3 }
  local function prepare(call)
    call.target, call.arguments = target, { n = arguments.n }
    for index = 1, arguments.n do
      call.arguments[index] = snapshot(arguments[index])
    end
  end
  for index = 1, arguments.n do
    local list = type(arguments[index]) == "number" and faults.numbers or faults.types
    add_faults(title .. " " .. index, list, prepare, function(call, value)
      call.arguments[index] = value
    end)
  end
  for index = 1, arguments.n do -- last, since not every object can be copied
    add_closed(title .. " " .. index, prepare, index)
  end
end

local function add_table(name, functions)
  for key, value in ordered.pairs(functions) do
    local title = name .. "." .. key
    local is_public = catalogue.by_name[title:gsub("^perch%.", ""):gsub("%.__index%.", ":")]
    if type(value) == "function" and debug.getinfo(value, "S").what == "C" and not bound[value] then
      bound[value] = true
      if not is_public then
        add_private(title, value)
      end
    elseif key == "__index" and type(value) == "table" then
      add_table(title, value)
    end
  end
end

local function add_bound(modules)
  for name in modules:gmatch "%S+" do
    add_table(name, require(name))
  end
  local types = {}
  for name, metatable in pairs(debug.getregistry()) do
    types[name] = tostring(name):find "^perch%." and metatable or nil
  end
  for name, metatable in ordered.pairs(types) do
    add_table(name, metatable)
  end
end

local function add_all(modules_in_c)
  for _, module in ipairs(catalogue.modules) do
    for _, owner in ipairs { { methods = module.functions }, table.unpack(module.types) } do
      for _, entry in ipairs(owner.methods) do
        add_public(entry)
      end
    end
  end
  add_bound(modules_in_c)
end

local last = assert(io.open("last", "w"))
last:setvbuf "no"

local function attempt(case, call)
  last:write(case.label, "\n")
  case.prepare(call)
  call.is_made = true
  if case.good then
    debug.sethook(overhear, "c")
  end
  local result, message = call.target(table.unpack(call.arguments, 1, call.arguments.n))
  assert(result ~= nil or message == nil, message)
end

-- Gives "passed", "again" if it needs more time, or a complaint.
local function run(case)
  local call = {}
  local finished, worked, message = pcall(guard.call, nil, nil, tostring, attempt, case, call)
  debug.sethook()
  perch.progress.listen()
  local must_work = case.good or not call.is_made
  if (must_work or call.is_slow) and not finished then
    return "again"
  elseif finished and not worked and (must_work or message:find "not enough memory") then
    return case.label .. ": " .. message
  end
  return "passed"
end

local next_case, case = coroutine.wrap(add_all), nil

-- A request is "again", or asks for the next case by naming the modules written in C.
return function(request)
  case = request == "again" and case or next_case(request)
  return case and run(case) or "end"
end
