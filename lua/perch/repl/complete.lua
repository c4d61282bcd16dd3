---What Tab does: it completes globals, fields, methods and, inside a string, paths.
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local complete = {}

local LONGEST_CHAIN, MOST_SHOWN = 10, 200

---The names that can follow a value, each with whether it is a function.
---@param value any
---@return table<string, boolean>
local function members(value)
  local names = {}
  for _ = 1, LONGEST_CHAIN do
    for name, member in pairs(type(value) == "table" and value or {}) do
      if type(name) == "string" and name:find "^[%a_][%w_]*$" and names[name] == nil then
        names[name] = type(member) == "function"
      end
    end
    local class = getmetatable(value)
    value = type(class) == "table" and type(class.__index) == "table" and class.__index or nil
  end
  return names
end

---The part of a line that is a chain of names and whole-number indices, so evaluating it calls nothing.
---@param line string
---@return string
local function chain_at_end(line)
  local start = #line + 1
  repeat
    local before = line:sub(1, start - 1)
    local found = before:find "[%w_.:]+$" or before:find "%[%d+%]$"
    start = found or start
  until not found
  return (line:sub(start):gsub("^.*%.%.", ""))
end

---@param line string
---@param environment table
---@return string stem
---@return table<string, any> names
local function names_for(line, environment)
  local owner, mark, stem = chain_at_end(line):match "^(.-)([.:]?)([%w_]*)$"
  if mark == "" then
    return stem, members(environment)
  end
  local chunk = not owner:find ":" and load("return " .. owner, "=completion", "t", environment)
  local found, value = pcall(chunk)
  local names = members(found and value or nil)
  for name, is_function in pairs(names) do
    names[name] = (is_function or mark == ".") and name:sub(1, 2) ~= "__" or nil
  end
  return stem, names
end

---@param path string
---@return string stem
---@return table<string, any> names
local function paths_for(path)
  local folder, stem = path:match "^(.-)([^/]*)$"
  local names = {}
  for _, name in ipairs(system.list(folder == "" and "." or folder) or {}) do
    if name:sub(1, 1) ~= "." or stem ~= "" then
      names[system.kind(folder .. name) == "folder" and name .. "/" or name] = true
    end
  end
  return stem, names
end

---@param names string[]
---@param width integer
---@return string
local function in_columns(names, width)
  local widest, cells = 0, {}
  for _, name in ipairs(names) do
    widest = math.max(widest, #name + 2)
  end
  local columns = math.max(1, (width - 1) // widest)
  for index = 1, math.min(#names, MOST_SHOWN) do
    local ends_line = index % columns == 0 and index < #names
    cells[index] = names[index] .. (ends_line and "\n" or (" "):rep(widest - #names[index]))
  end
  return table.concat(cells) .. (#names > MOST_SHOWN and "..." or "")
end

---@param line string the text before the cursor
---@param environment table
---@param width integer of the terminal
---@return string? insertion
---@return string? listing of the choices, when none of them can be narrowed
function complete.line(line, environment, width)
  if not line:find "%S" then
    return "  "
  end
  local path = line:gsub("([\"']).-%1", ""):match "[\"'](.*)$"
  local stem, names
  if path then
    stem, names = paths_for(path)
  else
    stem, names = names_for(line, environment)
  end
  local matches, common = {}, nil
  for _, name in ipairs(ordered.keys(names)) do
    if name:sub(1, #stem) == stem then
      matches[#matches + 1], common = name, common or name
      while name:sub(1, #common) ~= common do
        common = common:sub(1, -2)
      end
    end
  end
  if common and #common > #stem then
    return common:sub(#stem + 1)
  end
  return nil, #matches > 1 and in_columns(matches, width) or nil
end

return complete
