---Pictures as data: addresses, so that a report needs no other file.
local embed = {}

local ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

local pairs_of_digits = {}
for value = 0, 4095 do
  pairs_of_digits[value] = string.char(ALPHABET:byte((value >> 6) + 1), ALPHABET:byte((value & 63) + 1))
end

---@param bytes string
---@return string
local function base64(bytes)
  local padding = -#bytes % 3
  local encoded = (bytes .. ("\0"):rep(padding)):gsub("...", function(triple)
    local value = (">I3"):unpack(triple)
    return pairs_of_digits[value >> 12] .. pairs_of_digits[value & 4095]
  end)
  return encoded:sub(1, #encoded - padding) .. ("="):rep(padding)
end

---@param bytes string PNG or SVG
---@return string
function embed.picture(bytes)
  return ("data:image/%s;base64,"):format(bytes:sub(2, 4) == "PNG" and "png" or "svg+xml") .. base64(bytes)
end

---@param path string
---@return string? address
---@return string? message
function embed.file(path)
  local file <close>, message = io.open(path, "rb")
  local bytes = file and file:read "a"
  if not bytes or not (bytes:sub(2, 4) == "PNG" or bytes:find("<svg", 1, true)) then
    return nil, message or path .. ": not a PNG or SVG picture"
  end
  return embed.picture(bytes)
end

return embed
