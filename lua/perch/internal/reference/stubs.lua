---The reference as definition files for the Lua language server: the public interface and nothing else.
local catalogue = require "perch.internal.reference.catalogue"

local stubs = {}

---@param lines string[]
---@return string
local function as_comment(lines)
  return "---" .. table.concat(lines, "\n"):gsub("\n", "\n---") .. "\n"
end

---@param entry perch.Entry
---@param name string
---@return string
local function function_stub(entry, name)
  local arguments = {}
  for index, param in ipairs(entry.params) do
    arguments[index] = param.name
  end
  return ("%sfunction %s(%s) end\n"):format(as_comment(entry.comment), name, table.concat(arguments, ", "))
end

---@param module perch.ModuleEntry
---@return string
local function module_stub(module)
  local header = { module.text, "@class perch." .. module.name }
  for _, field in ipairs(module.fields) do
    local name = field.name .. (field.optional and "?" or "")
    header[#header + 1] = ("@field %s %s %s"):format(name, field.type, field.text)
  end
  local out = { ("---@meta perch.%s\n"):format(module.name) }
  local is_function = module.functions[1] and module.functions[1].title == module.name
  out[2] = is_function and ("local %s\n"):format(module.name)
    or ("%slocal %s = {}\n"):format(as_comment(header), module.name)
  for _, entry in ipairs(module.functions) do
    out[#out + 1] = function_stub(entry, entry.title)
  end
  for _, entry in ipairs(module.types) do
    local variable = entry.methods[1] and entry.name:match "[%w_]+$"
    out[#out + 1] = as_comment(entry.comment) .. (variable and ("local %s = {}\n"):format(variable) or "")
    for _, method in ipairs(entry.methods) do
      out[#out + 1] = function_stub(method, variable .. method.name:match "[.:].*")
    end
  end
  out[#out + 1] = ("return %s\n"):format(module.name)
  return table.concat(out, "\n")
end

---@return table<string, string> stubs by the name of their file
function stubs.render()
  local files, all = {}, { "---@meta perch\n\nperch = {} -- a global in the scripts that Perch runs\n" }
  for _, module in ipairs(catalogue.load().modules) do
    files[("perch.%s.lua"):format(module.name)] = module_stub(module)
    all[#all + 1] = ('perch.%s = require "perch.%s"'):format(module.name, module.name)
  end
  files["perch.lua"] = table.concat(all, "\n") .. "\n\nreturn perch\n"
  return files
end

return stubs
