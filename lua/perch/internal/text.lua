---Numbers and names as text.
local text = {}

---A short form that reads back as the same number, whatever the locale.
---@param number number
---@return string
function text.number(number)
  if math.type(number) == "integer" then
    return ("%d"):format(number)
  elseif number ~= number then
    return "nan"
  end
  local written
  for digits = 15, 17 do
    written = ("%." .. digits .. "g"):format(number)
    if tonumber(written) == number then
      break
    end
  end
  return (written:gsub(",", "."))
end

---Replaces bytes that are not UTF-8 with the replacement character.
---@param bytes string
---@return string
function text.valid(bytes)
  local parts, from = {}, 1
  while true do
    local _, fault = utf8.len(bytes, from)
    parts[#parts + 1] = bytes:sub(from, fault and fault - 1)
    if not fault then
      return table.concat(parts, "\u{FFFD}")
    end
    from = fault + 1
  end
end

---A name made safe to be part of a file's name.
---@param name string
---@return string
function text.slug(name)
  return (name:gsub("[^A-Za-z0-9_]+", "-"):sub(1, 80))
end

return text
