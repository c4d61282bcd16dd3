---Perch's public interface as its annotations describe it: the source of help(), the pages and the stubs.
local annotations = require "perch.internal.reference.annotations"
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local catalogue = {}

---@class perch.ModuleEntry
---@field kind "module"
---@field name string such as "level"
---@field text string
---@field fields perch.Slot[]
---@field functions perch.Entry[] each with a `title` such as "level.load"
---@field types perch.Entry[] the classes and aliases on its page; a class has its `methods`

---@class perch.Catalogue
---@field modules perch.ModuleEntry[]
---@field by_name table<string, perch.ModuleEntry|perch.Entry> as "level.load" or "perch.Level"

local LUA_FOLDER = debug.getinfo(1, "S").source:match "^@(.*)/internal/reference/catalogue%.lua$"
local META_FOLDER = system.home .. "/meta"

---The functions that a file puts in one table.
---@param file perch.SourceFile
---@param variable string?
---@param owner string the table's name in titles
---@return perch.Entry[]
local function functions_of(file, variable, owner)
  local found = {}
  for _, entry in ipairs(file.entries) do
    local holder, rest = (entry.kind == "function" and entry.name or ""):match "^([%w_]*)(.*)$"
    if holder == variable and not entry.is_private and not rest:find "^._" then
      entry.title = owner .. rest
      found[#found + 1] = entry
    end
  end
  return found
end

---@param name string
---@param file perch.SourceFile
---@return perch.ModuleEntry
local function read_module(name, file)
  local module = { kind = "module", name = name, text = file.text, fields = {}, types = {} }
  module.functions = functions_of(file, file.returned, name)
  for _, entry in ipairs(file.entries) do
    if entry.kind == "class" and entry.name == "perch." .. name then
      module.text, module.fields = entry.text ~= "" and entry.text or file.text, entry.fields
    end
  end
  return module
end

---@param path string
---@return string name of the module that a file belongs to, if it is public
---@return boolean is_main
local function module_of(path)
  local folder = path:sub(1, #META_FOLDER) == META_FOLDER and META_FOLDER or LUA_FOLDER
  local name, rest = path:match("^/([^/.]*)(.*)$", #folder + 1)
  return name, rest == ".lua" or rest == "/init.lua"
end

---Puts each type that an entry names on a page: that of the module that declares it, or else this one.
---@param self perch.Catalogue
---@param declared table<string, perch.Entry>
---@param module perch.ModuleEntry
---@param expressions string[]
local function reach(self, declared, module, expressions)
  for _, name in ipairs(annotations.type_names(table.concat(expressions, " "))) do
    local entry = declared[name]
    if entry and not entry.module then
      entry.module = self.by_name[module_of(entry.path)] or module
      table.insert(entry.module.types, entry)
      self.by_name[name] = entry
      reach(self, declared, entry.module, { entry.parent })
      for _, slot in ipairs(entry.fields) do
        reach(self, declared, entry.module, { slot.type })
      end
      for _, method in ipairs(entry.methods) do
        self.by_name[method.title] = method
        reach(self, declared, entry.module, method.types)
      end
    end
  end
end

---@param self perch.Catalogue
---@param declared table<string, perch.Entry>
---@param module perch.ModuleEntry
local function add_contents(self, declared, module)
  for _, slot in ipairs(module.fields) do
    reach(self, declared, module, { slot.type })
  end
  for _, entry in ipairs(module.functions) do
    self.by_name[entry.title] = self.by_name[entry.title] or entry
    reach(self, declared, module, entry.types)
  end
end

---@param a perch.Entry
---@param b perch.Entry
---@return boolean
local function is_earlier(a, b)
  return a.path == b.path and a.line < b.line or a.path < b.path
end

local cached

---@return perch.Catalogue
function catalogue.load()
  if cached then
    return cached
  end
  local self, declared, public = { modules = {}, by_name = {} }, {}, getmetatable(require "perch").modules
  for _, file in ipairs(annotations.read_all { META_FOLDER, LUA_FOLDER }) do
    local name, is_main = module_of(file.path)
    if public[name] and is_main then
      self.by_name[name] = read_module(name, file)
    end
    for _, entry in ipairs(file.entries) do
      if entry.kind == "alias" or entry.kind == "class" and not public[entry.name:match "^perch%.(.*)"] then
        entry.methods = functions_of(file, entry.variable, (entry.name:gsub("^perch%.", "")))
        declared[entry.name] = entry
      end
    end
  end
  for index, name in ipairs(ordered.keys(public)) do
    self.by_name[name] = self.by_name[name] or read_module(name, annotations.parse("", name))
    self.modules[index] = self.by_name[name]
    add_contents(self, declared, self.modules[index])
  end
  for _, module in ipairs(self.modules) do
    table.sort(module.types, is_earlier)
  end
  cached = self
  return self
end

---A function as it is called, as in "level.parse(xml, name?)".
---@param entry perch.Entry
---@return string
function catalogue.signature(entry)
  local names = {}
  for index, param in ipairs(entry.params) do
    names[index] = param.name .. (param.optional and "?" or "")
  end
  return ("%s(%s)"):format(entry.title or entry.name, table.concat(names, ", "))
end

---The first sentence of a description.
---@param text string
---@return string
function catalogue.summary(text)
  local line = text:gsub("\n\n.*", ""):gsub("%s+", " ")
  return line:match "^(.-%.) %u" or line
end

return catalogue
