-- The large run of Tanabe et al. (2021), with the settings of their table 5 and the measures of their
-- tables 3 and 4. They made their 10,000 levels with IratusAves; these come from the builder, unless
-- `--set corpus=DIR` names others.
local perch = require "perch"

local corpus = dofile(perch.files.find "recipes/support/corpus.lua")

local SHOWN = 12

---@param run perch.Run
---@return perch.Level[]
local function find_levels(run)
  if run.parameters.corpus ~= "" then
    return (assert(perch.files.load_levels(run:input(run.parameters.corpus))))
  end
  return assert(perch.builder.build_all(run.parameters.levels, { seed = run.seed, verify = false }))
end

---@param run perch.Run
---@param levels perch.Level[]
---@return perch.Model
local function train(run, levels)
  local model, history = assert(perch.model.train(levels, {
    mixing = false,
    codec = run.parameters.codec,
    epochs = run.parameters.epochs, -- the first half ignore the KL loss
    latent_size = 300,
    embedding_size = 300,
    word_drop = 0.5,
    batch_size = 10,
    validation = 0,
    seed = run.seed,
    run = run,
    progress = true,
  }))
  run:figure("reconstruction, nats a word", history[#history].reconstruction)
  run:figure("KL, nats a level", history[#history].kl)
  assert(model:save(run.folder .. "/model.safetensors"))
  return model
end

---As many training levels as there are samples, drawn at random: what a perfect model would give.
---@param run perch.Run
---@param sentences string[][]
---@return integer bigrams
local function measure_training(run, sentences)
  local shuffled = perch.random.new(run.seed):shuffle(table.move(sentences, 1, #sentences, 1, {}))
  local drawn, decoded = table.move(shuffled, 1, run.parameters.samples, 1, {}), {}
  for index, words in ipairs(drawn) do
    decoded[index] = perch.sentence.decode(words)
  end
  local summary = perch.measures.summarise(decoded)
  run:figure("training: unigrams", corpus.distinct(drawn, 1))
  run:figure("training: bigrams", corpus.distinct(drawn, 2))
  run:figure("training: share that stands after the codec", summary.stable)
  run:figure("training: median movable pieces", summary.medians.pieces)
  return corpus.distinct(drawn, 2)
end

return {
  description = "The paper's sequential VAE on 10,000 levels, with a sampled softmax",
  seed = 1,
  parameters = {
    levels = 10000,
    corpus = "",
    codec = "rows",
    epochs = 100,
    samples = 1000,
    model = "", -- the model of an earlier run with this seed, to measure without training again
  },
  run = function(run)
    local levels, sentences, earlier = find_levels(run), {}, run.parameters.model
    local model = earlier ~= "" and assert(perch.model.load(run:input(earlier))) or train(run, levels)
    for index, level in ipairs(levels) do
      sentences[index] = model.codec:encode(level, { rough = true })
    end
    run:figure("words", model.vae:info().words)
    corpus.measure_samples(run, model, levels, sentences, measure_training(run, sentences))
    run:levels((model:sample(SHOWN, { seed = run.seed, guided = false })))
  end,
}
