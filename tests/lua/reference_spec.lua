local annotations = require "perch.internal.reference.annotations"
local catalogue = require "perch.internal.reference.catalogue"
local perch = require "perch"
local strict = require "perch.internal.reference.strict"
local support = require "tests.support"
local system = require "perch.system"

local function assert_none(faults)
  table.sort(faults)
  assert(#faults == 0, "\n" .. table.concat(faults, "\n"))
end

-- Compares the names in a table with those that the reference gives it.
local function compare(faults, owner, real, functions, fields)
  local listed = {}
  for _, field in ipairs(fields) do
    listed[field.name] = true
  end
  for _, entry in ipairs(functions) do
    local name = entry.title:match "[.:]([%w_]+)"
    listed[name] = true
    if real[name] == nil then
      faults[#faults + 1] = entry.title .. " has an entry, but does not exist"
    end
  end
  for name in pairs(real) do
    if not listed[name] then
      faults[#faults + 1] = ("%s.%s has no entry"):format(owner, name)
    end
  end
end

local function method_of(class)
  return "\nfunction " .. class.name:match "[%w_]*$" .. ":"
end

describe("the reference", function()
  local modules = catalogue.load().modules

  it("has exactly the functions, fields and methods that exist", function()
    local faults = {}
    for _, module in ipairs(modules) do
      compare(faults, module.name, perch[module.name], module.functions, module.fields)
      for _, class in ipairs(module.types) do
        local native = debug.getregistry()[class.name]
        if native and type(native.__index) == "table" then
          local fields = { { name = "close" }, table.unpack(class.fields) }
          compare(faults, class.name, native.__index, class.methods, fields)
        elseif not class.variable and ("\n" .. support.read(class.path)):find(method_of(class)) then
          faults[#faults + 1] = class.name .. " has methods, so its ---@class must come just before its table"
        end
      end
    end
    assert_none(faults)
  end)

  it("describes every module, function and method", function()
    local faults = {}
    for name, entry in pairs(catalogue.load().by_name) do
      if entry.text == "" and (entry.kind == "module" or entry.kind == "function") then
        faults[#faults + 1] = name .. " has no description"
      end
    end
    assert_none(faults)
  end)

  it("has current pages", function()
    local pages, faults = require("perch.internal.reference.pages").render(), {}
    for _, name in ipairs(system.list "docs/reference") do
      pages[name] = pages[name] or false
    end
    for name, text in pairs(pages) do
      if system.read_text("docs/reference/" .. name) ~= text then
        faults[#faults + 1] = name .. " is stale; rewrite it with `build/perch run scripts/dev/reference.lua`"
      end
    end
    assert_none(faults)
  end)

  it("gives stubs that compile, and that declare every type they use", function()
    local files = {}
    for name, text in pairs(require("perch.internal.reference.stubs").render()) do
      assert(load(text, "@" .. name))
      files[#files + 1] = annotations.parse(text, name)
    end
    assert.equal(#modules + 1, #files)
    assert_none(strict.check(files))
  end)
end)

describe("the check of annotations", function()
  local function check(source)
    return table.concat(strict.check { annotations.parse(source, "x.lua") }, "\n")
  end

  it("finds each kind of fault", function()
    support.contains(check "local function f(a) end", "x.lua:1: f takes (a), but its ---@param lines say ()")
    support.contains(check "---@param b string\nfunction m.f(a) end", "x.lua:2: m.f takes (a)")
    support.contains(check "---@param a perch.Levl[]\nfunction f(a) end", "unknown type perch.Levl")
    support.contains(check "function f()\n if x then return 'end' end\nend", "has no ---@return")
    support.contains(check "---@return string\nfunction f()\n return\nend", "returns nothing")
    support.contains(check "---@class A\n\n---@class A\n", "A is already declared")
  end)

  it("is not misled by comments, strings or inner functions", function()
    assert.equal("", check [==[
---@param each fun(a: integer, b?: { c: string }): boolean, string
local function f(each) -- return 1
  each("return \" end", [[ return 2 ]], function() return 3 end)
  repeat if each then return end until true
end]==])
  end)
end)
