---Reads the LuaLS annotations of one Lua file.
local system = require "perch.system"

local annotations = {}

---A parameter, a result or a field.
---@class perch.Slot
---@field name? string
---@field optional? boolean
---@field type string
---@field text string

---A function, a class or an alias.
---@class perch.Entry
---@field kind "function"|"class"|"alias"
---@field name string as it is declared, such as "Level:count" or "perch.Level"
---@field text string
---@field path string
---@field line integer
---@field comment string[] its annotation, line by line
---@field params perch.Slot[]
---@field returns perch.Slot[]
---@field fields perch.Slot[] of a class; or the choices of an alias
---@field types string[] every type expression in the annotation
---@field generics table<string, true>
---@field arguments? string[] as the code names them
---@field parent? string what a class extends, or what an alias stands for
---@field variable? string the table that holds a class's methods
---@field is_local? boolean
---@field is_private? boolean

---@class perch.SourceFile
---@field path string
---@field source string
---@field text string the file's opening comment
---@field entries perch.Entry[]
---@field returned? string the variable that the file returns

local BRACKETS = { ["("] = "^%b()", ["{"] = "^%b{}", ["["] = "^%b[]", ["<"] = "^%b<>", ['"'] = '^%b""' }

---Splits a type expression from the words that follow it. It may hold spaces around `|` and after `:`.
---@param line string
---@return string type
---@return string rest
local function split_type(line)
  local at = 1
  while at <= #line do
    local character = line:sub(at, at)
    local _, last = line:find(BRACKETS[character] or "^%S", at)
    if not last and character:find "%s" then
      local before, after = line:sub(1, at - 1), line:sub(at)
      local in_results = before:find "^fun%b():.*,$"
      if not (before:find "[|:]%s*$" or after:find "^%s*|" or in_results) then
        break
      end
    end
    at = (last or at) + 1
  end
  return line:sub(1, at - 1), line:match("^%s*#?%s*(.*)$", at)
end

---@param entry perch.Entry
---@param line string a name, a type and words
---@return perch.Slot
local function named_slot(entry, line)
  local name, rest = line:gsub("^public%s+", ""):match "^(%S*)%s*(.*)$"
  local kind, text = split_type(rest)
  table.insert(entry.types, kind)
  return { name = name:gsub("%?$", ""), optional = name:sub(-1) == "?", type = kind, text = text }
end

---What each tag does to the entry. Some return the slot that plain lines after them continue.
local TAGS = {
  param = function(entry, line)
    table.insert(entry.params, named_slot(entry, line))
    return entry.params[#entry.params]
  end,
  field = function(entry, line)
    local hidden = line:match "^private%s+(.*)" or line:match "^package%s+(.*)"
    local slot = named_slot(entry, hidden or line)
    if not hidden then
      entry.fields[#entry.fields + 1] = slot
    end
    return slot
  end,
  ["return"] = function(entry, line)
    local kind, rest = split_type(line)
    local name, text = rest:match "^([%w_.]+)%s*#?%s*(.*)$"
    if not name or line:find "^%S+%s+#" then
      name, text = nil, rest
    end
    table.insert(entry.types, kind)
    table.insert(entry.returns, { name = name, type = kind, text = text })
    return entry.returns[#entry.returns]
  end,
  class = function(entry, line)
    entry.kind, entry.name = "class", line:gsub("^%(exact%)%s*", ""):match "^[%w_.]*"
    entry.parent = line:match "^[^:]*:%s*(%S+)"
    entry.types[#entry.types + 1] = entry.parent
  end,
  alias = function(entry, line)
    local name, rest = line:match "^(%S*)%s*(.*)$"
    entry.kind, entry.name, entry.parent = "alias", name, rest ~= "" and split_type(rest) or nil
    entry.types[#entry.types + 1] = entry.parent
  end,
  generic = function(entry, line)
    for name in line:gsub(":[^,]*", ""):gmatch "[%w_]+" do
      entry.generics[name] = true
    end
  end,
  type = function(entry, line)
    table.insert(entry.types, (split_type(line)))
  end,
  private = function(entry)
    entry.is_private = true
  end,
}
TAGS.package, TAGS.overload = TAGS.private, TAGS.type

---@param comment string[] lines without their dashes
---@return perch.Entry
local function read_comment(comment)
  local entry = { comment = comment, params = {}, returns = {}, fields = {}, types = {}, generics = {} }
  local prose, slot = {}, nil
  for _, line in ipairs(comment) do
    local tag, rest = line:match "^@(%a+)%s*(.-)%s*$"
    if tag then
      slot = TAGS[tag] and TAGS[tag](entry, rest)
    elseif line:find "^%s*|" then
      local choice, text = split_type(line:match "^%s*|%s*(.*)$")
      table.insert(entry.types, choice)
      table.insert(entry.fields, { type = choice, text = text })
    elseif slot then
      slot.text = (slot.text .. " " .. line:gsub("^%s+", "")):gsub("^ ", "")
    else
      prose[#prose + 1] = line
    end
  end
  entry.text = table.concat(prose, "\n")
  return entry
end

---Fills in what the code after a comment declares.
---@param entry perch.Entry
---@param code string from the line after the comment on
local function read_code(entry, code)
  local name, arguments = code:gsub("^%s*local%s+", ""):match "^%s*function%s+([%w_.:]+)%s*(%b())"
  local assigned, value = code:gsub("^local%s+", ""):match "^([%w_.]+)%s*=%s*(.*)"
  if entry.kind then
    entry.variable = entry.kind == "class" and assigned or nil
    return
  elseif not name and assigned then
    arguments = value:match "^function%s*(%b())"
    name = (arguments or #entry.params + #entry.returns > 0) and assigned
  end
  if name then
    entry.kind, entry.name, entry.is_local = "function", name, code:find "^%s*local%s" ~= nil
    entry.arguments = arguments and {}
    for argument in (arguments or ""):gmatch "[%w_.]+" do
      table.insert(entry.arguments, argument)
    end
  end
end

---Blanks long strings and long comments, whose lines are not code.
---@param source string
---@return string
local function without_long_text(source)
  return (source:gsub("%[(=*)%[(.-)%]%1%]", function(_, inside)
    return inside:find "\n" and inside:gsub("[^\n]", "") or nil
  end))
end

---@param source string
---@param path string
---@return perch.SourceFile
function annotations.parse(source, path)
  local file, lines, comment = { path = path, source = source, entries = {} }, {}, {}
  for line in without_long_text(source .. "\n"):gmatch "(.-)\n" do
    lines[#lines + 1] = line
  end
  for number, line in ipairs(lines) do
    local remark = line:match "^%s*%-%-%-(.*)$"
    local starts_another = remark and (remark:find "^@class" or remark:find "^@alias")
      and ("\n" .. table.concat(comment, "\n")):find "\n@[ca]l[ai]"
    if starts_another or not remark and (#comment > 0 or line:find "function") then
      local entry = read_comment(comment)
      read_code(entry, table.concat(lines, "\n", number, math.min(number + 8, #lines)))
      entry.path, entry.line, comment = path, number, {}
      if not file.text and not entry.kind and entry.text ~= "" and #file.entries == 0 then
        file.text = entry.text
      end
      if entry.kind or #entry.types > 0 then
        file.entries[#file.entries + 1] = entry
      end
    end
    comment[#comment + 1] = remark
    local returned = line:match "^return ([%w_]+)$" or line:match "^return setmetatable%(([%w_]+)"
    file.returned = returned or file.returned
  end
  file.text = file.text or ""
  return file
end

---@param path string
---@return perch.SourceFile
function annotations.read(path)
  return annotations.parse(assert(system.read_text(path)), path)
end

---Reads every Lua file under some folders, in order.
---@param folders string[]
---@return perch.SourceFile[]
function annotations.read_all(folders)
  local found = {}
  for _, folder in ipairs(folders) do
    local names = system.list(folder) or {}
    table.sort(names)
    for _, name in ipairs(names) do
      local path = folder .. "/" .. name
      local inside = name:find "%.lua$" and { annotations.read(path) } or annotations.read_all { path }
      table.move(inside, 1, #inside, #found + 1, found)
    end
  end
  return found
end

---The names of the types in a type expression.
---@param expression string
---@return string[]
function annotations.type_names(expression)
  local bare = expression:gsub('%b""', ""):gsub("%b''", ""):gsub("[%w_]+%??:", ""):gsub("%.%.%.", "")
  local names = {}
  for name in bare:gmatch "%f[%w_][%a_][%w_.*]*" do
    names[#names + 1] = name
  end
  return names
end

return annotations
