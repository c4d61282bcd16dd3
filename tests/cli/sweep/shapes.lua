-- Turns the type of an annotation into a good value, and into the places in it that can be spoilt.
local catalogue = require("perch.internal.reference.catalogue").load()
local samples = require "samples"

local shapes = {}

-- Splits at a separator that is outside all brackets.
local function split(text, separator)
  local parts, depth, from = {}, 0, 1
  for at, mark in (text .. separator):gmatch "()([%[%](){}<>|,])" do
    depth = depth + (mark:find "[%[({<]" and 1 or mark:find "[%])}>]" and -1 or 0)
    if mark == separator and depth == 0 then
      parts[#parts + 1], from = text:sub(from, at - 1):match "^%s*(.-)%s*$", at + 1
    end
  end
  return parts
end

local PLAIN = { number = 1, integer = 1, string = "a", boolean = true, table = {}, any = 1, T = 1 }
local known = {}

local function parse_class(entry, name)
  local parent = entry.parent and shapes.of(entry.parent) or {}
  local shape = { name = name, fields = { table.unpack(parent.fields or {}) }, preset = {} }
  table.move(entry.fields, 1, #entry.fields, #shape.fields + 1, shape.fields)
  for _, preset in ipairs { parent.preset or {}, samples.options[name] or {} } do
    for key, value in pairs(preset) do
      shape.preset[key] = value
    end
  end
  return shape
end

local function parse_record(body)
  local shape = { fields = {}, preset = {} }
  for index, field in ipairs(split(body, ",")) do
    local name, optional, kind = field:match "^([^?:]+)(%??): *(.*)$"
    shape.fields[index] = { name = name, optional = optional == "?", type = kind }
  end
  return shape
end

local function parse(text)
  local choices, name, entry = split(text, "|"), text:match "^perch%.(%w+)$", catalogue.by_name[text]
  if text:find "^fun" and not text:find "^function|" then
    return { value = samples.callback, calls = true }
  elseif #choices > 1 then
    local first = shapes.of(choices[1])
    local shape = setmetatable({}, { __index = first })
    for _, choice in ipairs(choices) do
      shape.calls = shape.calls or shapes.of(choice).calls
    end
    return shape
  elseif text:find "%[%]$" then
    return { item = text:sub(1, -3) }
  elseif text:find "^%b()$" then
    return shapes.of(text:sub(2, -2))
  elseif text:find "^{" then
    return parse_record(text:sub(2, -2))
  elseif samples.makers[name] then
    return { make = samples.makers[name] }
  elseif name and entry and entry.kind == "class" then
    return parse_class(entry, name)
  elseif name and entry then
    return shapes.of(entry.parent or entry.fields[1].type)
  end
  local value = text:match '^"(.*)"$' or PLAIN[text] or {}
  return { value = value, numeric = text == "number" or text == "integer" }
end

-- One of { value }, { make }, { item } for a list and { fields, preset }. A union is its first choice.
function shapes.of(text)
  known[text] = known[text] or parse(text)
  return known[text]
end

-- A copy of plain tables; objects are shared.
function shapes.copy(value)
  if type(value) ~= "table" or getmetatable(value) then
    return value
  end
  local copied = {}
  for key, each in pairs(value) do
    copied[key] = shapes.copy(each)
  end
  return copied
end

local function named(slot, title)
  local value = slot.name and (samples.named[title .. " " .. slot.name] or samples.named[slot.name])
  local shape = shapes.of(slot.type)
  return not (shape.numeric and type(value) ~= "number" or shape.item and type(value) == "string") and value
end

-- A good value for a parameter or field of the function `title`.
function shapes.sample(slot, title)
  local shape, value = shapes.of(slot.type), named(slot, title)
  if value or shape.value then
    return shapes.copy(value or shape.value)
  elseif shape.make then
    return shape.make()
  elseif shape.item then
    return { shapes.sample({ type = shape.item }, title) }
  end
  value = {}
  for _, field in ipairs(shape.fields) do
    local preset = shape.preset[field.name]
    if preset == true or preset == nil and not field.optional then
      value[field.name] = shapes.sample(field, title)
    else
      value[field.name] = shapes.copy(preset)
    end
  end
  return value
end

local walked = {}

-- Calls visit(path) for a slot and for each one inside it. A class inside another is entered only once.
function shapes.walk(path, visit)
  local shape = shapes.of(path[#path].type)
  visit(path)
  if shape.name and #path > 1 and walked[shape.name] then
    return
  end
  walked[shape.name or ""] = true
  for _, inner in ipairs(shape.item and { { key = 1, type = shape.item } } or shape.fields or {}) do
    local longer = { table.unpack(path) }
    longer[#longer + 1] = inner
    shapes.walk(longer, visit)
  end
end

return shapes
