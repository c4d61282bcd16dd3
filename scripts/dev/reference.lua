-- Works from the annotations. From the project's root:
--   build/perch run scripts/dev/reference.lua              rewrites docs/reference
--   build/perch run scripts/dev/reference.lua stubs DIR    writes the editor stubs, as installing does
--   build/perch run scripts/dev/reference.lua check        compares the annotations with the code
local system = require "perch.system"

---@param files table<string, string>
---@param folder string
local function write_all(files, folder)
  assert(system.make_folder(folder))
  for name, text in pairs(files) do
    assert(system.write(folder .. "/" .. name, text))
  end
end

local what, folder = ...
if what == "stubs" and folder then
  return write_all(require("perch.internal.reference.stubs").render(), folder)
end
assert(system.kind "lua/meta", "run this from the project's root")
if what == "check" then
  local files = require("perch.internal.reference.annotations").read_all { "lua", "scripts", "recipes" }
  local faults = require("perch.internal.reference.strict").check(files)
  if #faults > 0 then
    io.stderr:write(table.concat(faults, "\n"), "\n")
    os.exit(1)
  end
elseif what == nil then
  local pages = require("perch.internal.reference.pages").render()
  write_all(pages, "docs/reference")
  for _, name in ipairs(assert(system.list "docs/reference")) do
    assert(pages[name] or os.remove("docs/reference/" .. name))
  end
else
  error "expected no arguments, `check`, or `stubs DIR`"
end
