-- The run of Tanabe et al. (2021): their VAE on 180 levels for 500 epochs, then 1,000 raw samples.
local perch = require "perch"

local VALIDATION_SHARE = 0.1

---The paper's counts include the marks that begin and end a sentence, so these do too.
---@param sentences string[][]
---@param n integer
---@return integer
local function distinct(sentences, n)
  local marked = {}
  for index, words in ipairs(sentences) do
    marked[index] = table.move(words, 1, #words, 2, { "(" })
    marked[index][#words + 2] = ")"
  end
  return (perch.sentence.distinct(marked, n))
end

---@param run perch.Run
---@param levels perch.Level[]
---@param codec perch.Codec
local function measure_codec(run, levels, codec)
  local decoded = {}
  for index, stands in ipairs(perch.physics.stands_all(levels)) do
    decoded[#decoded + 1] = stands and perch.sentence.decode((codec:encode(levels[index]))) or nil
  end
  run:figure("corpus levels that stand", #decoded)
  run:figure("share of those that stand after the codec", perch.measures.stability(decoded))
end

---@param run perch.Run
---@param model perch.Model
---@param training perch.Level[]
---@param bigrams integer of the training levels
---@param guided boolean
local function measure_samples(run, model, training, bigrams, guided)
  local name = guided and "guided" or "plain"
  local levels, sentences =
    model:sample(run.parameters.samples, { seed = run.seed, guided = guided, words = true })
  local summary = perch.measures.summarise(levels, { training = training })
  run:figure(name .. ": unigrams", distinct(sentences, 1))
  run:figure(name .. ": bigrams", distinct(sentences, 2))
  run:figure(name .. ": bigrams per training bigram", distinct(sentences, 2) / bigrams)
  run:figure(name .. ": share that stands", summary.stable)
  run:figure(name .. ": share that copies a training level", summary.copies)
  run:figure(name .. ": share that is new", summary.new)
  run:figure(name .. ": median movable pieces", summary.medians.size)
  assert(perch.draw.save(table.move(levels, 1, 12, 1, {}), ("%s/%s.png"):format(run.folder, name)))
  run:picture(name .. " samples", name .. ".png")
end

return {
  description = "The paper's sequential VAE on its own corpus, with plain and guided decoding",
  seed = 1,
  parameters = {
    corpus = "../shared/data/corpus",
    codec = "rows",
    epochs = 500,
    samples = 1000,
    model = "", -- the model of an earlier run with this seed, to measure without training again
  },
  run = function(run)
    local parameters = run.parameters
    local codec = perch.sentence.codec(parameters.codec)
    local levels = assert(perch.files.load_levels(run:input(parameters.corpus)))
    measure_codec(run, levels, codec)

    local training, sentences, validation = {}, {}, {}
    for index, level in ipairs(perch.random.new(run.seed):shuffle(levels)) do
      local words = codec:encode(level)
      if index <= #levels * VALIDATION_SHARE then
        validation[#validation + 1] = words
      else
        training[#training + 1], sentences[#sentences + 1] = level, words
      end
    end
    run:figure("training unigrams", distinct(sentences, 1))
    run:figure("training bigrams", distinct(sentences, 2))

    local model
    if parameters.model ~= "" then
      model = assert(perch.model.load(run:input(parameters.model)))
    else
      model = assert(perch.model.train(training, {
        codec = codec,
        epochs = parameters.epochs,
        validation = validation,
        seed = run.seed,
        run = run,
        progress = true,
      }))
      assert(model:save(run.folder .. "/model.safetensors"))
    end
    measure_samples(run, model, training, distinct(sentences, 2), false)
    measure_samples(run, model, training, distinct(sentences, 2), true)
  end,
}
