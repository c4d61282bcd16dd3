-- Trains models/levels.safetensors on the builder's levels, and measures 1,000 raw samples of it.
local perch = require "perch"

---Levels that the guide would cut short would teach the model steps that it cannot take.
---@param count integer
---@param seed integer
---@return perch.Level[]
local function training_levels(count, seed)
  local codec, levels = perch.sentence.codec "structures", {}
  local built = assert(perch.builder.build_all(count, { seed = seed, pieces = { 30, 110 }, verify = false }))
  for _, level in ipairs(built) do
    local _, refused = perch.sentence.decode(codec:encode(level), { supported = true })
    if #refused == 0 then
      levels[#levels + 1] = level
    end
  end
  return levels
end

---@param run perch.Run
---@param levels perch.Level[]
---@return string path
local function train(run, levels)
  local settings = { seed = run.seed, run = run, progress = true }
  for name, value in pairs(run.parameters) do
    settings[name] = value
  end
  settings.built, settings.samples, settings.model = nil, nil, nil
  local path = run.folder .. "/levels.safetensors"
  local model, sentences = assert(perch.model.train(levels, settings)), {}
  for index, level in ipairs(levels) do
    sentences[index] = model.codec:encode(level)
  end
  -- Without this, a third of the prior's samples lie where no training level does, and decode to nonsense.
  assert(model.vae:fit_prior(sentences):save(path, { half = true }))
  return path
end

return {
  description = "The first release's model: a VAE over the rows of the builder's structures",
  seed = 1,
  parameters = {
    built = 14000,
    samples = 1000,
    model = "", -- a model of this recipe and seed, to measure without training again
    codec = "structures",
    epochs = 24,
    batch_size = 32,
    validation = 0.02,
    embedding_size = 64,
    encoder_size = 96,
    decoder_size = 256,
    latent_size = 48,
    latent_every_step = true,
    learning_rate = 0.004,
    final_learning_rate = 0.0001,
    word_drop = 0.05,
    kl_schedule = "linear",
    kl_ramp = 6.0,
    beta = 0.3,
    free_bits = 0.0,
    bag_loss = 0.7,
    softmax_samples = 0,
  },
  run = function(run)
    local parameters = run.parameters
    local levels = training_levels(parameters.built, run.seed)
    local model = assert(perch.model.load(parameters.model ~= "" and run:input(parameters.model)
      or train(run, levels)))
    run:figure("training levels", model.vae:info().sentences)
    run:figure("words", #model.vae:words())
    for _, name in ipairs { "guided", "plain" } do
      local samples = model:sample(parameters.samples, { seed = run.seed, guided = name == "guided" })
      local summary = perch.measures.summarise(samples, { training = levels })
      run:figure(name .. ": share that stands", summary.stable)
      run:figure(name .. ": share that copies a training level", summary.copies)
      run:figure(name .. ": share that is new", summary.new)
      run:figure(name .. ": median movable pieces", summary.medians.pieces)
      run:figure(name .. ": median height", summary.medians.height)
      assert(perch.draw.save(table.move(samples, 1, 16, 1, {}), ("%s/%s.png"):format(run.folder, name)))
      run:picture(name .. " samples", name .. ".png")
    end
  end,
}
