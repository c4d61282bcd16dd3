-- A game that is neither Science Birds nor made of tiles, in one script. A level is a list of the heights of
-- hurdles, and it is playable if none is more than 2 above the one before.
--   perch evolve --game scripts/games/hurdles.lua --fitness FITNESS -o course
local game = {}

---@param level integer[]
---@param path string
---@return true?
---@return string? message
function game.save(_, level, path)
  return require("perch").system.write(path, table.concat(level, " ") .. "\n")
end

---@param path string
---@return integer[]?
---@return string? message
function game.load(_, path)
  local level, text, message = {}, require("perch").system.read_text(path)
  for word in (text or ""):gmatch "%d+" do
    table.insert(level, tonumber(word))
  end
  return text and level, message
end

---@param level integer[]
---@return number
local function too_steep(level)
  local excess = 0
  for index, height in ipairs(level) do
    excess = excess + math.max(0, height - (level[index - 1] or 0) - 2)
  end
  return excess
end

---@return function[]
function game.penalties()
  return { too_steep }
end

---@return perch.Operators
function game.moves()
  return {
    initialise = function()
      return { 1 }
    end,
    mutation = {
      add = function(level, random)
        table.insert(level, random:integer(1, #level + 1), random:integer(0, 9))
      end,
      remove = function(level, random)
        return #level > 1 and table.remove(level, random:integer(1, #level)) ~= nil
      end,
    },
  }
end

return game
