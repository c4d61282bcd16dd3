---CSV that a spreadsheet opens safely.
local text = require "perch.internal.text"

local csv = {}

---@param value any
---@return string
local function cell(value)
  if type(value) == "number" then
    return value - value == 0 and text.number(value) or cell(text.number(value))
  elseif type(value) == "table" then
    value = require("perch.json").encode(value)
  end
  -- A spreadsheet would take these beginnings for a formula; an apostrophe keeps them text.
  local written = text.valid(value == nil and "" or tostring(value)):gsub("^%s*[=+@-]", "'%0")
  return written:find '[",;\t\r\n]' and '"' .. written:gsub('"', '""') .. '"' or written
end

---@param columns string[]
---@param rows table[] each a list of cells, or cells by the name of their column
---@return string
function csv.encode(columns, rows)
  local lines = {}
  for number = 0, #rows do
    local row, cells = number == 0 and columns or rows[number], {}
    for index, name in ipairs(columns) do
      cells[index] = cell(row[row[name] == nil and index or name])
    end
    lines[number + 1] = table.concat(cells, ",") .. "\n"
  end
  return table.concat(lines)
end

return csv
