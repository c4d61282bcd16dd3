-- The names that Perch promises to keep. After adding one, refresh their list from the project's root:
--   build/perch run tests/public_names.lua tests/fixtures/public_names.txt
local argparse = require "argparse"
local catalogue = require "perch.internal.reference.catalogue"
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local public = {}

local function add_members(names, owner, fields, functions)
  for _, field in ipairs(fields or {}) do
    names[("lua %s.%s"):format(owner, field.name)] = true
  end
  for _, entry in ipairs(functions or {}) do
    names["lua perch." .. entry.title .. "()"] = true
  end
end

-- Modules and their functions, and the methods and fields of objects, options and results.
local function add_lua(names)
  for _, module in ipairs(catalogue.load().modules) do
    add_members(names, "perch." .. module.name, module.fields, module.functions)
    for _, class in ipairs(module.types) do
      add_members(names, class.name, class.fields, class.methods)
    end
  end
end

-- The text of the installed headers by name, without comments and include guards.
function public.headers()
  local headers = {}
  for _, folder in ipairs { "engine/include/perch", "lua/include/perch" } do
    for _, name in ipairs(assert(system.list(folder))) do
      local text = assert(system.read_text(folder .. "/" .. name))
      headers[name] = text:gsub("/%*.-%*/", ""):gsub("PERCH_[%u_]+_H\n", "\n")
    end
  end
  return headers
end

local function add_c(names)
  for header, text in pairs(public.headers()) do
    names["c <perch/" .. header .. ">"] = true
    for word in text:gmatch "[%w_]+" do
      names["c " .. word] = (word:find "^perch_" or word:find "^PERCH_") and true
    end
  end
end

local function add_commands(names)
  for _, file in ipairs(assert(system.list "lua/perch/cli")) do
    local name = file:match "^(.*)%.lua$"
    local command = name and name ~= "init" and require("perch.cli." .. name)
    if command and command.summary then
      local parser = argparse(name)
      command.define(parser)
      for _, option in ipairs(parser._options) do
        for _, flag in ipairs(option._aliases) do
          names[("command %s %s"):format(name, flag)] = true
        end
      end
    end
  end
end

-- All of them, as a set.
function public.names()
  local names = {}
  add_lua(names)
  add_c(names)
  add_commands(names)
  return names
end

local argument = ...
if argument and argument:find "%.txt$" then
  return assert(system.write(argument, table.concat(ordered.keys(public.names()), "\n") .. "\n")) and nil
end
return public
