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

---Records the figures of `run.parameters.samples` raw samples, decoded plainly and with the guide.
---@param run perch.Run
---@param model perch.Model
---@param training perch.Level[]
---@param learnt string[][] their sentences
---@param bigrams integer of the training levels that the samples are compared with
function corpus.measure_samples(run, model, training, learnt, bigrams)
  -- The gaps of dropping lift a tall level out of reach of its original, so a replay could pass as new.
  local known <close> = perch.measures.index(training)
  for _, words in ipairs(learnt) do
    known:add((perch.sentence.decode(words)))
  end
  for _, name in ipairs { "plain", "guided" } do
    local levels, sentences =
      model:sample(run.parameters.samples, { seed = run.seed, guided = name == "guided", words = true })
    local summary = perch.measures.summarise(levels, { training = known })
    run:figure(name .. ": unigrams", corpus.distinct(sentences, 1))
    run:figure(name .. ": bigrams", corpus.distinct(sentences, 2))
    run:figure(name .. ": bigrams per training bigram", corpus.distinct(sentences, 2) / bigrams)
    run:figure(name .. ": share that stands", summary.stable)
    run:figure(name .. ": share that copies a training level", summary.copies)
    run:figure(name .. ": share that is new", summary.new)
    run:figure(name .. ": median movable pieces", summary.medians.pieces)
    corpus.show(run, name, levels)
  end
end

return corpus
