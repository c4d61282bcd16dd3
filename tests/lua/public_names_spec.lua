local ordered = require "perch.internal.ordered"
local public = require "tests.public_names"
local support = require "tests.support"

local LIST = "tests/fixtures/public_names.txt"

local function set_of(text, pattern)
  local set = {}
  for name in text:gmatch(pattern) do
    set[name] = true
  end
  return set
end

local function missing(names, from)
  local found = {}
  for name in ordered.pairs(names) do
    if not from[name] then
      found[#found + 1] = name
    end
  end
  return table.concat(found, ", ")
end

describe("the public names", function()
  local listed, present = set_of(support.read(LIST), "[^\n]+"), public.names()

  it("are all still there", function()
    assert.equal("", missing(listed, present))
  end)

  it("grow only on purpose", function()
    local advice = "to promise these for ever, run: build/perch run tests/public_names.lua " .. LIST
    assert.equal("", missing(present, listed), advice)
  end)

  it("are what the libraries export, but for the loaders of modules", function()
    local declared, lib = {}, support.quote(support.build .. "/lib")
    for _, text in pairs(public.headers()) do
      for name in text:gmatch "\nPERCH_API[^(;]-(perch_[%w_]+)%(" do
        declared[name] = true
      end
    end
    local symbols = support.shell(("nm -D --defined-only %s/libperch.so %s/libperch-lua.so"):format(lib, lib))
    local exported = set_of(symbols.out:gsub(" luaopen_perch[%w_]*", ""), "%x+ %a ([%w_]+)")
    assert.equal("", missing(declared, exported))
    assert.equal("", missing(exported, declared))
  end)
end)
