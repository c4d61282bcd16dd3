-- Trains models/pieces.safetensors on Perch's own levels, and measures raw samples of it.
local perch = require "perch"

local own_level = dofile(perch.files.find "recipes/support/own_levels.lua")

local PRIOR_LEVELS = 10000
local RECIPE_PARAMETERS = { levels = true, samples = true, model = true }

---@param run perch.Run
---@return perch.Level[] levels
---@return perch.Level[] examples those of the kind that samples should be like
local function training_levels(run)
  local levels, examples = {}, {}
  local bar <close> = perch.progress.new { label = "building", total = run.parameters.levels }
  for number = 1, run.parameters.levels do
    local level, source = own_level(run.seed, number)
    levels[number] = level
    if source ~= "free" and #examples < PRIOR_LEVELS then
      table.insert(examples, level)
    end
    bar:update(number)
  end
  return levels, examples
end

---@param run perch.Run
---@param changes table
---@return perch.ModelOptions
local function training_options(run, changes)
  changes.seed, changes.codec = run.seed, "pieces"
  for name, value in pairs(run.parameters) do
    if not RECIPE_PARAMETERS[name] and changes[name] == nil then
      changes[name] = value
    end
  end
  return changes
end

---@param run perch.Run
---@param levels perch.Level[]
---@param examples perch.Level[]
---@return string path
local function train(run, levels, examples)
  local path, sentences = run.folder .. "/pieces.safetensors", {}
  local settings = training_options(run, { run = run, progress = true })
  local model, history = assert(perch.model.train(levels, settings))
  for index, level in ipairs(examples) do
    sentences[index] = model.codec:encode(level, { rough = true })
  end
  local fitted = assert(perch.model.from_vae(model.vae:fit_prior(sentences)))
  assert(fitted:calibrate(examples):save(path, { half = true }))
  run:figure("training loss, nats a word", history[#history].reconstruction)
  run:figure("held-out loss, nats a word", history[#history].validation)
  run:figure("held-out KL, nats a level", history[#history].validation_kl)
  return path
end

---@param run perch.Run
---@param name string
---@param samples perch.Level[]
---@param training perch.CopyIndex
local function measure(run, name, samples, training)
  local summary = perch.measures.summarise(samples, { training = training })
  run:figure(name .. ": share that stands", summary.stable)
  run:figure(name .. ": share that copies a training level", summary.copies)
  run:figure(name .. ": share that is new", summary.new)
  run:figure(name .. ": median movable pieces", summary.medians.pieces)
  run:figure(name .. ": median height", summary.medians.height)
  local file = name:gsub("%W+", "-") .. ".png"
  assert(perch.draw.save(table.move(samples, 1, 16, 1, {}), run.folder .. "/" .. file))
  run:picture(name .. " samples", file)
end

return {
  description = "The default model: a VAE over the pieces codec, trained on Perch's own levels",
  seed = 1,
  parameters = {
    levels = 80000,
    samples = 1000,
    model = "", -- a model of this recipe and seed, to measure without training again
    epochs = 18,
    batch_size = 48,
    validation = 0.01,
    embedding_size = 48,
    embedding_epochs = 1,
    encoder_size = 96,
    decoder_size = 256,
    latent_size = 48,
    latent_every_step = true,
    learning_rate = 0.004,
    final_learning_rate = 0.00005,
    word_drop = 0.0,
    kl_schedule = "linear",
    kl_ramp = 1.0,
    beta = 0.25,
    bag_loss = 0.5,
    softmax_samples = 0,
  },
  run = function(run)
    local parameters = run.parameters
    local levels, examples = training_levels(run)
    local path = parameters.model ~= "" and run:input(parameters.model) or train(run, levels, examples)
    local model, training = assert(perch.model.load(path)), perch.measures.index(levels)
    run:figure("training levels", model.vae:info().sentences)
    run:figure("words", #model.vae:words())
    measure(run, "guided", model:sample(parameters.samples, { seed = run.seed }), training)
    measure(run, "unguided", model:sample(parameters.samples, { seed = run.seed, guided = false }), training)

    -- The control: the same network with its first, random weights. It shows what the guide does alone.
    local frozen = training_options(run, { epochs = 1, embedding_epochs = 0, validation = 0.1 })
    frozen.learning_rate, frozen.final_learning_rate = 0, 0
    local untrained, history = assert(perch.model.train(table.move(levels, 1, 500, 1, {}), frozen))
    run:figure("untrained: held-out loss, nats a word", history[1].validation)
    -- Its likeliest words place next to nothing, so they are drawn instead.
    local drawn = untrained:sample(parameters.samples, { seed = run.seed, temperature = 1 })
    measure(run, "untrained, guided", drawn, training)
  end,
}
