---Levels as sentences: level to rows to words, and back by dropping.
local cells = require "perch.core.cells"
local core = require "perch.core.sentence"
local options = require "perch.internal.options"

local sentence = {}

---@alias perch.CodecKind
---| "rows" a word is a row across the level, on a fine grid; terrain keeps its place
---| "structures" a word is a row of one structure, about its axis; materials are words of their own
---| "paper" Tanabe et al.'s grid of 94 columns, 30 rows and 61 types
---| "pieces" a closed vocabulary of shapes and offsets, which says any level

---@class perch.Codec
---@field kind perch.CodecKind
---@field step number of the grid in x
local Codec = { __name = "perch.Codec" }
Codec.__index = Codec

---Which words a decoding accepts.
---@class perch.Guide
---@field supported? boolean only pieces that would rest supported, inside the world, on no pig or slope
---@field top? number with `supported`, the height that no piece may pass; 10 by default
---@field min_pigs? integer a model's sentence may not end with fewer
---@field max_pigs? integer
---@field forbidden? string[] blocks that may not appear, such as "wood RectBig", "Circle" or "ice"
---@field mask? fun(pieces: perch.Piece[], level: perch.Level): boolean may these pieces join the level?
---@field rules? string|table the rule set, for the masses of pieces

local KINDS = { rows = true, structures = true, paper = true, pieces = true }

---A way of turning levels into words.
---@param kind? perch.CodecKind "rows" by default
---@param step? number of the grid in x; 0.01 by default, and always 0.1 for the paper's
---@return perch.Codec
function sentence.codec(kind, step)
  local codec = options.resolve({ kind = kind, step = step }, {
    kind = { "string", default = "rows", choices = KINDS },
    step = { "number", default = 0.01, min = 0.001, max = 1 },
  })
  codec.step = codec.kind == "paper" and 0.1 or codec.step
  return setmetatable(codec, Codec)
end

local ENCODING_RULES = { rough = { "boolean", default = false } }

---A level's words, from the ground up, and a line for each thing that they fail to keep.
---@param level perch.Level
---@param settings? { rough?: boolean } with `rough`, "pieces" leaves out its corrections, as a model does
---@return string[] words
---@return string[] losses
function Codec:encode(level, settings)
  local rough = options.resolve(settings, ENCODING_RULES).rough
  return core.encode(level, { kind = self.kind, step = self.step, rough = rough })
end

---Every word that the codec can write.
---@return string[]? words nil if there is no end to them, as with all but "pieces"
function Codec:vocabulary()
  local words = core.vocabulary(self)
  return words[1] and words
end

---A level's rows, from the ground up, with x as the words give it.
---@param level perch.Level
---@return perch.Piece[][]
function Codec:rows(level)
  local rows = {}
  local codec = self.kind == "pieces" and sentence.codec("structures", self.step) or self
  for _, word in ipairs((codec:encode(level))) do
    local pieces = core.pieces(word)
    if #pieces > 0 then
      rows[#rows + 1] = pieces
    end
  end
  return rows
end

---Builds a level by dropping each word's pieces in turn. Words from any codec will do. It has no birds.
---@param words string[]
---@param guide? perch.Guide by default every word is accepted
---@return perch.Level level
---@return integer[] refused the places of the words that the guide left out
function sentence.decode(words, guide)
  return core.decode(words, guide)
end

---The pieces that a word places, with x as the word gives it. No word of "pieces" holds a whole piece.
---@param word string
---@return perch.Piece[]
function sentence.pieces(word)
  return core.pieces(word)
end

---The distinct words of some sentences, most frequent first.
---@param sentences string[][]
---@return string[] words
---@return table<string, integer> counts
function sentence.vocabulary(sentences)
  local words, counts, first = {}, {}, {}
  for _, words_of_one in ipairs(sentences) do
    for _, word in ipairs(words_of_one) do
      if not counts[word] then
        words[#words + 1] = word
        first[word] = #words
      end
      counts[word] = (counts[word] or 0) + 1
    end
  end
  table.sort(words, function(a, b)
    return counts[a] > counts[b] or (counts[a] == counts[b] and first[a] < first[b])
  end)
  return words, counts
end

---Distinct-n: how many different runs of `n` words the sentences hold. A run stays within its sentence.
---@param sentences string[][]
---@param n integer
---@return integer distinct
---@return integer total
function sentence.distinct(sentences, n)
  n = options.resolve({ n = n }, { n = { "integer", required = true, min = 1 } }).n
  local seen, distinct, total = {}, 0, 0
  for _, words in ipairs(sentences) do
    for first = 1, #words - n + 1 do
      local run = table.concat(words, "\n", first, first + n - 1)
      distinct = distinct + (seen[run] and 0 or 1)
      total = total + 1
      seen[run] = true
    end
  end
  return distinct, total
end

---The paper's codec with a character for each cell of its grid, as rows or as an image.
---@class perch.Cells
---@field dense boolean a piece fills its cells; otherwise it marks only its centre
---@field alphabet string a character for each of the 61 types; the first is the empty cell
---@field side integer the rows and columns of an image: 96
local Cells = { __name = "perch.Cells" }
Cells.__index = Cells

local ROW_END = "/"

---The encodings that the paper compares its words with.
---@param fill "dense"|"sparse"
---@return perch.Cells
function sentence.cells(fill)
  local rule = { "string", required = true, choices = { dense = true, sparse = true } }
  options.resolve({ fill = fill }, { fill = rule })
  return setmetatable({ dense = fill == "dense", alphabet = cells.alphabet, side = cells.side }, Cells)
end

---A sentence of characters: the cells of each word up to its last piece, and then "/".
---@param words string[] of the paper's codec
---@return string[] characters
function Cells:spell(words)
  local characters = {}
  for _, word in ipairs(words) do
    for character in (cells.spell(word, self.dense) .. ROW_END):gmatch "." do
      characters[#characters + 1] = character
    end
  end
  return characters
end

---The words that best explain a sentence of characters. A row that shows no piece gives none.
---@param characters string[]
---@return string[] words
function Cells:read(characters)
  local words = {}
  for row in table.concat(characters):gmatch("[^" .. ROW_END .. "]+") do
    local word = cells.read(row, self.dense)
    if word ~= "" then
      words[#words + 1] = word
    end
  end
  return words
end

---A level as an image: a character a cell, row by row from the top, as `perch.gan` takes it.
---@param level perch.Level
---@return string image
function Cells:draw(level)
  return cells.draw(level, self.dense)
end

---The level that best explains an image. A dense piece needs half of its cells. A piece that is drawn nearly
---at rest is put at rest, one that overlaps a lower one is left out, and one that floats stays where it is.
---@param image string
---@return perch.Level
function Cells:repair(image)
  return cells.repair(image, self.dense)
end

return sentence
