---help(x): the reference, as plain text.
local annotations = require "perch.internal.reference.annotations"
local catalogue = require "perch.internal.reference.catalogue"
local options = require "perch.internal.options"

local help = {}

local WIDTH = 100

local BUILTINS = {
  help = "help(x)  describes a module, a function, an object, or a name such as 'Level:count'",
  show = "show(level, options?)  draws a level, a game, a file or a list; the options are those of draw.text",
  choose = "choose(options?)  evolves levels by your choice, and gives your favourites; see help 'breeder'",
}

---Breaks text into lines that start with `indent`, after a first that starts with `lead`.
---@param lead string
---@param text string
---@param indent string
---@return string
local function wrap(lead, text, indent)
  local width = math.min(WIDTH, (require("perch.host").terminal_size())) - 1
  local lines = { lead }
  for word in text:gmatch "%S+" do
    local last = lines[#lines]
    local fits = #last + #word < width
    lines[#lines + (fits and 0 or 1)] = (fits and last .. " " or indent) .. word
  end
  return table.concat(lines, "\n")
end

---@param out string[]
---@param slots perch.Slot[]
---@param indent string
local function add_slots(out, slots, indent)
  for _, slot in ipairs(slots) do
    local name = slot.name and slot.name .. (slot.optional and "?" or "") .. ": " or ""
    out[#out + 1] = wrap(indent .. name .. slot.type .. " ", slot.text, indent .. "    "):gsub(" +$", "")
  end
end

---@param out string[]
---@param text string
local function add_prose(out, text)
  for paragraph in (text .. "\n\n"):gmatch "([^\n].-)\n\n" do
    if paragraph:find "^    " then
      out[#out + 1] = paragraph
    else
      out[#out + 1] = wrap(" ", paragraph, "  ")
    end
  end
end

---@param out string[]
---@param functions perch.Entry[]
local function add_summaries(out, functions)
  for _, entry in ipairs(functions) do
    out[#out + 1] = wrap("  " .. catalogue.signature(entry) .. " ", catalogue.summary(entry.text), "      ")
  end
end

---@param entry perch.Entry
---@return string
local function describe_function(entry)
  local out = { catalogue.signature(entry) }
  add_prose(out, entry.text)
  for _, param in ipairs(entry.params) do
    add_slots(out, { param }, "    ")
    local class = catalogue.load().by_name[param.type]
    while class and class.kind == "class" and #class.methods == 0 do -- an option table is shown in place
      add_slots(out, class.fields, "      ")
      class = catalogue.load().by_name[class.parent]
    end
  end
  if #entry.returns > 0 then
    out[#out + 1] = "  Returns:"
  end
  add_slots(out, entry.returns, "    ")
  return table.concat(out, "\n")
end

---@param entry perch.Entry|perch.ModuleEntry
---@return string
local function describe(entry)
  if entry.kind == "function" then
    return describe_function(entry)
  end
  local functions = entry.functions or entry.methods
  if functions[1] and functions[1].title == entry.name then
    return describe_function(functions[1])
  end
  local name = entry.kind == "module" and "perch." .. entry.name or entry.name
  local out = { entry.parent and name .. ": " .. entry.parent or name }
  add_prose(out, entry.text)
  add_slots(out, entry.fields, "    ")
  add_summaries(out, functions)
  return table.concat(out, "\n")
end

---@return string
local function overview()
  local out = {}
  for _, name in ipairs { "help", "show", "choose" } do
    out[#out + 1] = wrap(" ", BUILTINS[name], "      ")
  end
  out[#out + 1] = "  _ is the last result. Ctrl-C stops a call. These modules are ready to use:\n"
  for _, module in ipairs(catalogue.load().modules) do
    out[#out + 1] = wrap(("  %-12s"):format(module.name), catalogue.summary(module.text), (" "):rep(15))
  end
  return table.concat(out, "\n")
end

---The value that a name of the catalogue stands for, if its module is loaded.
---@param name string
---@return any
local function value_of(name)
  local owner, member = name:match "^([%w_]+)[.:]?(.*)$"
  local class = debug.getregistry()["perch." .. owner]
  local value = package.loaded["perch." .. owner] or class and class.__index
  for part in member:gmatch "[^.:]+" do
    value = type(value) == "table" and rawget(value, part) or nil
  end
  return value
end

---The entry of a function that is written in Lua, be it Perch's or the user's.
---@param callable function
---@return perch.Entry?
local function find_by_source(callable)
  local info = debug.getinfo(callable, "S")
  local read, file = pcall(annotations.read, info.source:match "^@(.*)")
  for _, entry in ipairs(read and file.entries or {}) do
    if entry.kind == "function" and entry.line == info.linedefined then
      return entry
    end
  end
end

---@param subject any
---@return perch.Entry|perch.ModuleEntry|nil
local function find(subject)
  local by_name = catalogue.load().by_name
  if type(subject) == "string" then
    local short = subject:gsub("^perch%.", "")
    return by_name[subject] or by_name[short] or by_name["perch." .. short] or by_name[short:gsub("%.", ":")]
      or by_name[short:gsub("^%l", string.upper)]
  end
  for name, entry in pairs(by_name) do
    if rawequal(value_of(name), subject) then
      return entry
    end
  end
  local class = getmetatable(subject)
  if type(class) == "table" then
    return by_name[class.__name]
  end
  return type(subject) == "function" and find_by_source(subject) or nil
end

---@param ... any nothing for an overview, or the subject
---@return string
function help.text(...)
  local subject = ...
  if select("#", ...) == 0 or subject == package.loaded.perch then
    return overview()
  end
  local entry = subject ~= nil and find(subject)
  if entry then
    return describe(entry)
  elseif type(subject) == "string" then
    return BUILTINS[subject] or options.unknown("name", subject, catalogue.load().by_name)
  end
  return ("There is no help for this %s. help() lists the modules."):format(type(subject))
end

return help
