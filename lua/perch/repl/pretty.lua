---Values as the prompt prints them.
local ordered = require "perch.internal.ordered"

local pretty = {}

local DEEPEST, MOST_ITEMS, MOST_RECORDS, MOST_PIECES, LONGEST_STRING = 4, 40, 5, 12, 200

---@param value string
---@return string
local function quote(value)
  local shown = ("%q"):format(value:sub(1, LONGEST_STRING)):gsub("\\\n", "\\n")
  if not utf8.len(shown) then
    shown = shown:gsub("[\128-\255]", function(byte)
      return "\\" .. byte:byte()
    end)
  end
  return #value > LONGEST_STRING and ("%s... (%d bytes)"):format(shown, #value) or shown
end

---@param value any
---@return string? text nil for a table whose entries are to be shown
local function atom(value)
  local class = getmetatable(value)
  class = type(class) == "table" and class or {}
  if type(value) == "string" then
    return quote(value)
  elseif math.type(value) == "float" then
    return (("%.6g"):format(value):gsub("^%-?%d+$", "%0.0"))
  elseif type(value) == "function" then
    return "<function>"
  elseif type(value) ~= "table" or class.__tostring then
    return tostring(value)
  end
  return class.__name and class.__index and ("<%s>"):format(class.__name) or nil
end

---Puts as many items on a line as fit, but gives a table or an object its own.
---@param items string[]
---@param indent string
---@param width integer
---@param is_packed boolean otherwise one a line
---@return string
local function lay_out(items, indent, width, is_packed)
  local lines = {}
  for _, item in ipairs(items) do
    local last = lines[#lines]
    local shares = is_packed and last and not (last .. item):find "[{(]" and #last + #item + 2 <= width
    lines[#lines + (shares and 0 or 1)] = (shares and last .. " " or indent .. "  ") .. item .. ","
  end
  return "{\n" .. table.concat(lines, "\n") .. "\n" .. indent .. "}"
end

---@param value any
---@param depth integer
---@param width integer
---@param open table<table, true> the tables that contain this value
---@return string
local function format(value, depth, width, open)
  local text = atom(value)
  if text or open[value] or depth == DEEPEST then
    return text or open[value] and "<cycle>" or next(value) == nil and "{}" or "{...}"
  end
  open[value] = true
  local keys, is_list, items = ordered.keys(value), ordered.is_list(value), {}
  local most = is_list and depth > 0 and type(rawget(value, 1)) == "table" and MOST_RECORDS or MOST_ITEMS
  for index = 1, math.min(#keys, most) do
    local key = keys[index]
    local is_name = type(key) == "string" and key:find "^[%a_][%w_]*$"
    local label = is_list and "" or (is_name and key or "[" .. (atom(key) or "{...}") .. "]") .. " = "
    items[index] = label .. format(rawget(value, key), depth + 1, width, open)
  end
  open[value] = nil
  if #keys > most then
    items[#items + 1] = ("... %d more"):format(#keys - most)
  end
  local line = #items == 0 and "{}" or "{ " .. table.concat(items, ", ") .. " }"
  if #line + 4 * depth < width and not line:find "\n" then
    return line
  end
  return lay_out(items, ("  "):rep(depth), width, is_list or depth > 0)
end

---@param level perch.Level
---@return string
local function format_level(level)
  local lines = { tostring(level) }
  for index = 1, math.min(#level, MOST_PIECES) do
    local piece = level:get(index)
    local name = piece.material and piece.material .. " " .. piece.type or piece.type
    local turn = piece.rotation ~= 0 and (", turned %g"):format(piece.rotation) or ""
    lines[index + 1] = ("%4d  %-18s at %6.2f, %6.2f%s"):format(index, name, piece.x, piece.y, turn)
  end
  if #level > MOST_PIECES then
    lines[#lines + 1] = ("      ... %d more"):format(#level - MOST_PIECES)
  end
  return table.concat(lines, "\n")
end

---@param value any
---@param width integer in characters
---@return string
function pretty.format(value, width)
  local class = getmetatable(value)
  if type(value) == "string" then
    return utf8.len(value) and not value:find "[\0-\8\14-\31]" and value or quote(value)
  elseif type(value) == "number" then
    return tostring(value) -- only those inside tables are rounded
  elseif type(class) == "table" and class.__name == "perch.Level" and pcall(value.count, value) then
    return format_level(value)
  elseif value == package.loaded.perch then
    return lay_out(ordered.keys(getmetatable(value).modules), "", width, true)
  end
  return format(value, 0, width, {})
end

return pretty
