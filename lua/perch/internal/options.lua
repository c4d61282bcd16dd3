---Option tables for functions written in Lua, with the same errors that the C modules give.
local spelling = require "perch.core.spelling"

local options = {}

---The key of `known` that is closest to `word`.
---@param word string
---@param known table<string, any>
---@return string?
function options.nearest(word, known)
  local best, least = nil, math.huge
  for name in pairs(known) do
    local distance = type(name) == "string" and spelling.distance(word, name) or math.huge
    if distance < least or (distance == least and best and name < best) then
      best, least = name, distance
    end
  end
  return best
end

---"unknown option 'x'; did you mean 'y'?"
---@param what string
---@param word any
---@param known table<string, any>
---@return string
function options.unknown(what, word, known)
  local nearest = options.nearest(tostring(word), known)
  local hint = nearest and ("; did you mean '%s'?"):format(nearest) or ""
  return ("unknown %s '%s'%s"):format(what, tostring(word), hint)
end

---@class perch.OptionRule
---@field [1] string Lua types joined by "|"; also "integer", "any", and names such as "perch.Level"
---@field default? any
---@field required? boolean
---@field min? number
---@field max? number
---@field choices? table<string, any> a string must be one of these keys

---@param value any
---@param types string
---@return boolean
local function has_type(value, types)
  local metatable = getmetatable(value)
  local class = type(metatable) == "table" and metatable.__name
  for name in types:gmatch "[^|]+" do
    if name == "any" or name == type(value) or name == class then
      return true
    elseif name == "integer" and type(value) == "number" and math.tointeger(value) then
      return true
    end
  end
  return false
end

---@param name string
---@param value any
---@param rule perch.OptionRule
---@return string? fault
local function check(name, value, rule)
  if value == nil then
    return rule.required and ("the option '%s' is required"):format(name) or nil
  elseif not has_type(value, rule[1]) then
    local given = type(value) == "number" and tostring(value) or type(value)
    return ("'%s' must be %s, not %s"):format(name, rule[1]:gsub("|", " or "), given)
  elseif type(value) == "string" and rule.choices and rule.choices[value] == nil then
    return options.unknown(name, value, rule.choices)
  elseif type(value) ~= "number" then
    return nil
  elseif value ~= value then
    return ("'%s' must be a number, not NaN"):format(name)
  elseif rule.min and value < rule.min then
    return ("'%s' is %s; it must be at least %s"):format(name, value, rule.min)
  elseif rule.max and value > rule.max then
    return ("'%s' is %s; it must be at most %s"):format(name, value, rule.max)
  end
end

---Checks `given` against the rules and fills in defaults. An error points at the caller's caller.
---@param given table?
---@param rules table<string, perch.OptionRule>
---@return table resolved a new table
function options.resolve(given, rules)
  if given ~= nil and type(given) ~= "table" then
    error("expected a table of options, not " .. type(given), 3)
  end
  given = given or {}
  for name in pairs(given) do
    if not rules[name] then
      error(options.unknown("option", name, rules), 3)
    end
  end
  local resolved = {}
  for name, rule in pairs(rules) do
    local value = given[name]
    local fault = check(name, value, rule)
    if fault then
      error(fault, 3)
    elseif value == nil then
      value = rule.default
    elseif rule[1] == "integer" then
      value = math.tointeger(value)
    end
    resolved[name] = value
  end
  return resolved
end

---Resolves a table inside the options. An error names the table.
---@param what string
---@param given any
---@param rules table<string, perch.OptionRule>
---@return table
function options.resolve_part(what, given, rules)
  local ok, resolved = pcall(options.resolve, given, rules)
  return ok and resolved or error(("%s: %s"):format(what, (resolved:gsub("^.-:%d+: ", ""))), 0)
end

---@param ... table
---@return table merged a new table, in which later entries replace earlier ones
function options.merge(...)
  local merged = {}
  for _, part in ipairs { ... } do
    for name, value in pairs(part) do
      merged[name] = value
    end
  end
  return merged
end

return options
