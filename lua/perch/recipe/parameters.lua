---A recipe's parameters, and the words that override them.
local json = require "perch.json"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"

local parameters = {}

local BOOLEANS = { ["true"] = true, yes = true, on = true, ["false"] = false, no = false, off = false }
local WANTED = {
  boolean = "true or false",
  number = "a number",
  string = "text",
  table = "a list such as 1,2,3, or JSON",
}

---A comma is never a decimal point, whatever the host's locale.
---@param word string
---@return number?
local function read_number(word)
  return not word:find "," and tonumber(word) or nil
end

---Reads a word as a number or a boolean if it is one.
---@param word string
---@return any
function parameters.guess(word)
  if word == "true" or word == "false" then
    return word == "true"
  end
  return read_number(word) or word
end

---@param word string
---@param default any gives the type
---@return any value nil if the word is not of that type
local function parse(word, default)
  if type(default) == "number" then
    local number = read_number(word)
    return number and math.type(default) == "integer" and math.tointeger(number) or number
  elseif type(default) == "boolean" then
    return BOOLEANS[word:lower()]
  elseif type(default) ~= "table" then
    return word
  elseif word:find "^%s*[[{]" then
    return (json.decode(word))
  end
  local list = {}
  for item in word:gmatch "%s*([^,]*[^,%s])" do
    local index = #list + 1
    list[index] = default[1] == nil and parameters.guess(item) or parse(item, default[1])
    if list[index] == nil then
      return nil
    end
  end
  return list
end

---The defaults with the overrides in place. A string is read as the type of its default.
---@param defaults table<string, any>
---@param overrides table<string, any>
---@return table<string, any>
function parameters.resolve(defaults, overrides)
  local resolved = json.object()
  for name, default in ordered.pairs(defaults) do
    if type(name) ~= "string" or not WANTED[type(default)] then
      error(("the parameter '%s' needs a name, and a default that is plain data"):format(name), 0)
    end
    resolved[name] = default
  end
  for name, given in ordered.pairs(overrides) do
    local default, value = defaults[name], given
    if default == nil then
      error(options.unknown("parameter", name, defaults), 0)
    elseif type(given) == "string" then
      value = parse(given, default)
    end
    if type(value) ~= type(default) then
      error(("the parameter '%s' must be %s, not '%s'"):format(name, WANTED[type(default)], given), 0)
    end
    resolved[name] = value
  end
  return resolved
end

return parameters
