local core = require "perch.core.json"
local json_fault = require "perch.internal.json_fault"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local text = require "perch.internal.text"

---JSON. The same value always gives the same text.
---@class perch.json
---@field null table stands for JSON's null
local json = {}

local DEEPEST = 200
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }
local Object = {}

json.null = setmetatable({}, {
  __tostring = function()
    return "null"
  end,
})

---Marks a table to be written as an object even when it is empty.
---@param map? table
---@return table map
function json.object(map)
  return setmetatable(map or {}, Object)
end

---@param value string
---@return string
local function quote(value)
  local escaped = text.valid(value):gsub('[\0-\31"\\]', function(character)
    return ESCAPES[character] or ("\\u%04x"):format(character:byte())
  end)
  return '"' .. escaped .. '"'
end

---@param value any
---@return string
local function scalar(value)
  if type(value) == "string" then
    return quote(value)
  elseif type(value) == "number" then
    return value - value == 0 and text.number(value) or "null"
  elseif type(value) == "boolean" then
    return tostring(value)
  elseif value == nil or value == json.null then
    return "null"
  end
  error("JSON cannot hold a " .. type(value), 0)
end

---@param key any
---@param style perch.JsonOptions
---@return string
local function label(key, style)
  if type(key) == "number" then
    key = text.number(key)
  elseif type(key) ~= "string" then
    error("JSON cannot have a " .. type(key) .. " as a key", 0)
  end
  return quote(key) .. (style.indent and ": " or ":")
end

---@param items string[]
---@param style perch.JsonOptions
---@param depth integer
---@return string
local function join(items, style, depth)
  if not style.indent or #items == 0 then
    return table.concat(items, ",")
  end
  local outer = "\n" .. ("  "):rep(depth)
  local inner = outer .. "  "
  return inner .. table.concat(items, "," .. inner) .. outer
end

---@param value any
---@param style perch.JsonOptions
---@param depth integer
---@return string
local function encode(value, style, depth)
  if type(value) ~= "table" or value == json.null then
    return scalar(value)
  elseif depth > DEEPEST then
    error("JSON cannot hold a table that contains itself or is over " .. DEEPEST .. " deep", 0)
  end
  local items = {}
  if getmetatable(value) ~= Object and ordered.is_list(value) then
    for index = 1, rawlen(value) do
      items[index] = encode(value[index], style, depth + 1)
    end
    return "[" .. join(items, style, depth) .. "]"
  end
  for index, key in ipairs(ordered.keys(value, style.order)) do
    items[index] = label(key, style) .. encode(value[key], style, depth + 1)
  end
  return "{" .. join(items, style, depth) .. "}"
end

---@class perch.JsonOptions
---@field indent? boolean one entry a line; by default all is on one line
---@field order? string[] keys that come first; the others are sorted

local RULES = { indent = { "boolean", default = false }, order = { "table" } }

---Writes a value. An empty table is `[]`, numbers read back exactly, and NaN and infinities are null.
---@param value any
---@param style? perch.JsonOptions
---@return string
function json.encode(value, style)
  return encode(value, options.resolve(style, RULES), 0)
end

---Reads a value. Whole numbers become integers.
---@param source string
---@param name? string stands for the file in messages
---@return any value nil if the text is not JSON
---@return string? message with the line, the column and what was expected
function json.decode(source, name)
  if type(source) ~= "string" then
    error("expected JSON in a string, not " .. type(source), 2)
  end
  local value, offset = nil, source:find("\0", 1, true)
  if not offset then
    value, offset = core.decode(source, json.null, Object)
  end
  if value == nil then
    return nil, json_fault.describe(source, name or "JSON", offset + 1)
  end
  return value
end

return json
