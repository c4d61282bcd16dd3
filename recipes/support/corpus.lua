-- What the recipes on the corpus of Tanabe et al. (2021) share. It is not a recipe itself.
local perch = require "perch"

local VALIDATION_SHARE = 0.1

local corpus = {}

---The paper's counts include the marks that begin and end a sentence, so these do too.
---@param sentences string[][]
---@param n integer
---@return integer
function corpus.distinct(sentences, n)
  local marked = {}
  for index, words in ipairs(sentences) do
    marked[index] = table.move(words, 1, #words, 2, { "(" })
    marked[index][#words + 2] = ")"
  end
  return (perch.sentence.distinct(marked, n))
end

---Shuffles the levels, and holds a tenth of them out.
---@param levels perch.Level[]
---@param codec perch.Codec
---@param seed integer
---@return perch.Level[] training
---@return string[][] sentences of the training levels
---@return string[][] validation the sentences of the others
function corpus.split(levels, codec, seed)
  local training, sentences, validation = {}, {}, {}
  for index, level in ipairs(perch.random.new(seed):shuffle(levels)) do
    local words = codec:encode(level)
    if index <= #levels * VALIDATION_SHARE then
      validation[#validation + 1] = words
    else
      training[#training + 1], sentences[#sentences + 1] = level, words
    end
  end
  return training, sentences, validation
end

---Adds a contact sheet of the first levels to the report.
---@param run perch.Run
---@param name string
---@param levels perch.Level[]
function corpus.show(run, name, levels)
  assert(perch.draw.save(table.move(levels, 1, 12, 1, {}), ("%s/%s.png"):format(run.folder, name)))
  run:picture(name .. " samples", name .. ".png")
end

return corpus
