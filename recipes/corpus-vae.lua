-- The run of Tanabe et al. (2021): their VAE on 180 levels for 500 epochs, then 1,000 raw samples.
local perch = require "perch"

local corpus = dofile(perch.files.find "recipes/support/corpus.lua")
local data = dofile(perch.files.find "recipes/support/data.lua")
local distinct = corpus.distinct

---@param run perch.Run
---@param levels perch.Level[]
---@param codec perch.Codec
local function measure_codec(run, levels, codec)
  local decoded = {}
  for index, stands in ipairs(perch.physics.stands_all(levels)) do
    if stands then
      decoded[#decoded + 1] = perch.sentence.decode((codec:encode(levels[index])))
    end
  end
  run:figure("corpus levels that stand", #decoded)
  run:figure("share of those that stand after the codec", perch.measures.stability(decoded))
end

return {
  description = "The paper's sequential VAE on its own corpus, with plain and guided decoding",
  seed = 1,
  parameters = {
    corpus = data.path "corpus",
    codec = "rows",
    epochs = 500,
    mixing = false, -- true gives the schedule of `perch train`
    samples = 1000,
    model = "", -- the model of an earlier run with this seed, to measure without training again
  },
  run = function(run)
    local parameters = run.parameters
    local codec = perch.sentence.codec(parameters.codec)
    local levels = data.levels(run, parameters.corpus, 200)
    measure_codec(run, levels, codec)

    local training, sentences, validation = corpus.split(levels, codec, run.seed)
    run:figure("training unigrams", distinct(sentences, 1))
    run:figure("training bigrams", distinct(sentences, 2))

    local model
    if parameters.model ~= "" then
      model = assert(perch.model.load(run:input(parameters.model)))
    else
      model = assert(perch.model.train(training, {
        codec = codec,
        mixing = parameters.mixing,
        epochs = parameters.epochs,
        validation = validation,
        seed = run.seed,
        run = run,
        progress = true,
      }))
      assert(model:save(run.folder .. "/model.safetensors"))
    end
    corpus.measure_samples(run, model, training, sentences, distinct(sentences, 2))
  end,
}
