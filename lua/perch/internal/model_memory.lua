---How a fine-tuned model remembers its training levels: two letters for each word, and a space after a level.
local measures = require "perch.measures"
local sentence = require "perch.sentence"

local LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

local memory = {}

---@param number integer of a word, from 1
---@return string
local function code_of(number)
  local high, low = (number - 1) // #LETTERS + 1, (number - 1) % #LETTERS + 1
  return LETTERS:sub(high, high) .. LETTERS:sub(low, low)
end

---@param words string[] the model's
---@return table<string, string> words by their codes
local function by_code(words)
  local found = {}
  for number, word in ipairs(words) do
    found[code_of(number)] = word
  end
  return found
end

---@param sentences string[][]
---@param words string[] the model's
---@return string
function memory.pack(sentences, words)
  local codes, parts = {}, {}
  for code, word in pairs(by_code(words)) do
    codes[word] = code
  end
  for _, each in ipairs(sentences) do
    for _, word in ipairs(each) do
      parts[#parts + 1] = codes[word]
    end
    parts[#parts + 1] = " "
  end
  return table.concat(parts)
end

---@param packed any from a file
---@param network perch.Vae
---@return boolean
function memory.is_sound(packed, network)
  if type(packed) ~= "string" then
    return false
  end
  local words = by_code(network:words())
  for code in packed:gmatch "[^ ][^ ]?" do
    if not words[code] then
      return false
    end
  end
  return true
end

---@param packed string
---@param words string[] the model's
---@return perch.CopyIndex
function memory.index(packed, words)
  local index, known = measures.index(), by_code(words)
  for codes in packed:gmatch "[^ ]+" do
    local each = {}
    for code in codes:gmatch ".." do
      each[#each + 1] = known[code]
    end
    index:add((sentence.decode(each)))
  end
  return index
end

return memory
