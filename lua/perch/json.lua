local core = require "perch.core.json"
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
  elseif type(value) == "boolean" or value == json.null then
    return tostring(value)
  end
  return value == nil and "null" or error("JSON cannot hold a " .. type(value), 0)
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
  local is_list = getmetatable(value) ~= Object and ordered.is_list(value)
  local items = {}
  for index, key in ipairs(ordered.keys(value, not is_list and style.order or nil)) do
    if type(key) ~= "string" and type(key) ~= "number" then
      error("JSON cannot have a " .. type(key) .. " as a key", 0)
    end
    local name = not is_list and (type(key) == "number" and text.number(key) or key)
    local label = not name and "" or quote(name) .. (style.indent and ": " or ":")
    items[index] = label .. encode(value[key], style, depth + 1)
  end
  local outer = style.indent and #items > 0 and "\n" .. ("  "):rep(depth) or ""
  local inner = outer ~= "" and outer .. "  " or ""
  local body = inner .. table.concat(items, "," .. inner) .. outer
  return is_list and "[" .. body .. "]" or "{" .. body .. "}"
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
---@return string? message
function json.decode(source, name)
  if type(source) ~= "string" then
    error("expected JSON in a string, not " .. type(source), 2)
  end
  local value, offset = nil, source:find("\0", 1, true)
  if not offset then
    value, offset = core.decode(source, json.null, Object)
  end
  if value == nil then
    local _, breaks = source:sub(1, offset):gsub("\n", "")
    return nil, ("%s:%d: not valid JSON"):format(name or "JSON", breaks + 1)
  end
  return value
end

return json
