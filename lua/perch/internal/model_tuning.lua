---Fine-tuning: teaching a model the style of a few levels, without letting it learn them by heart.
local from_examples = require "perch.internal.model_examples"
local json = require "perch.json"
local measures = require "perch.measures"
local memory = require "perch.internal.model_memory"
local random = require "perch.random"
local training = require "perch.internal.model_training"
local vae = require "perch.vae"

local DEFAULTS = {
  batch_size = 16,
  learning_rate = 0.001,
  word_drop = 0,
  kl_schedule = "linear",
  kl_ramp = 0,
  beta = 0.4,
  softmax_samples = 0,
}
local FIXED = { "codec", "mixing", "embedding_size", "encoder_size", "decoder_size", "latent_size" }

local HELD_OUT_SHARE, FEWEST_TO_HOLD_OUT, MOST_HELD_OUT = 0.15, 7, 200
local PATIENCE_STEPS, LEAST_PATIENCE, MOST_EPOCHS = 150, 2, 500
local STEPS_UNWATCHED = 60 -- with too few levels to hold any out

local WANTED_SENTENCES, MOST_VARIANTS = 2000, 8

-- The likeliest word is too often the one that came before, so greedy samples miss the examples' style.
local TEMPERATURE = 0.7
local SHARES_LEFT_OUT, SIZE_SAMPLES = { 0, 0.15, 0.3, 0.45 }, 300

---@param count integer of levels
---@param share? any the option `validation`
---@return integer
local function held_out_count(count, share)
  if share == nil then
    return count < FEWEST_TO_HOLD_OUT and 0 or math.min(MOST_HELD_OUT, math.floor(count * HELD_OUT_SHARE))
  elseif type(share) ~= "number" or not (share >= 0 and share < 1) then
    error("in fine-tuning, 'validation' is the share of the levels to hold out, from 0 to below 1", 0)
  end
  return math.floor(count * share + 1e-9)
end

---Levels are held out before their variants are made, so that none is learnt in another form.
---@param levels perch.Level[]
---@param codec perch.Codec
---@param settings perch.ModelOptions
---@return string[][] learnt
---@return string[][] held_out
local function split(levels, codec, settings)
  local generator, learnt, held_out = random.new(settings.seed), {}, {}
  local held = held_out_count(#levels, settings.validation)
  local count = 2 * math.max(1, math.min(MOST_VARIANTS, WANTED_SENTENCES // #levels) // 2)
  for place, level in ipairs(generator:shuffle(table.move(levels, 1, #levels, 1, {}))) do
    local list = place <= held and held_out or learnt
    local found = from_examples.variants(level, codec, place <= held and 2 or count, generator)
    table.move(found, 1, #found, #list + 1, list)
  end
  return learnt, held_out
end

---@param chosen perch.VaeOptions gets its `epochs` and `patience`
---@param learnt integer sentences
local function plan_stopping(chosen, learnt)
  if chosen.epochs then
    return
  end
  local batch_size = math.max(1, tonumber(chosen.batch_size) or 1)
  local steps_an_epoch = math.max(1, math.ceil(learnt / batch_size))
  if #chosen.validation == 0 then
    chosen.epochs = math.ceil(STEPS_UNWATCHED / steps_an_epoch)
  else
    chosen.epochs = MOST_EPOCHS
    chosen.patience = chosen.patience or math.max(LEAST_PATIENCE, math.ceil(PATIENCE_STEPS / steps_an_epoch))
  end
end

---@param base perch.Model
---@param settings perch.ModelOptions
---@return perch.VaeOptions
local function choose_options(base, settings)
  if base.codec.kind ~= "pieces" then
    error("only a model of the pieces codec can be fine-tuned, and this one has " .. base.codec.kind, 0)
  end
  for _, name in ipairs(FIXED) do
    if settings[name] ~= nil then
      error(("fine-tuning keeps the model's '%s', so it cannot be given"):format(name), 0)
    end
  end
  local chosen = training.network_options(settings)
  for name, value in pairs(DEFAULTS) do
    if chosen[name] == nil then
      chosen[name] = value
    end
  end
  chosen.base = base.vae
  return chosen
end

---@param levels perch.Level[]
---@return number
local function median_size(levels)
  return measures.summarise(levels, { simulate = false }).medians.pieces
end

---Fits the prior and the words' scores to the examples. Samples tend to come out smaller, since one refused
---piece can end a structure, so the smallest examples are left out until the median sizes agree.
---@param network perch.Vae
---@param examples perch.Level[]
---@param codec perch.Codec
---@param from_vae fun(network: perch.Vae): perch.Model?
---@return perch.Model
local function fit_to_examples(network, examples, codec, from_vae)
  local sizes, fitted = {}, nil
  for index, level in ipairs(examples) do
    sizes[index] = measures.size(level)
  end
  table.sort(sizes)
  for _, share in ipairs(SHARES_LEFT_OUT) do
    local least, levels, sentences = sizes[math.floor(share * #sizes) + 1], {}, {}
    for _, level in ipairs(examples) do
      if measures.size(level) >= least then
        table.insert(levels, level)
        table.move(from_examples.variants(level, codec, 2), 1, 2, #sentences + 1, sentences)
      end
    end
    fitted = assert(from_vae(network:fit_prior(sentences))):calibrate(levels)
    if median_size(fitted:sample(SIZE_SAMPLES, { seed = -1 })) >= sizes[(#sizes + 1) // 2] then
      break
    end
  end
  return fitted
end

---@param base perch.Model
---@param levels perch.Level[]
---@param settings perch.ModelOptions
---@param from_vae fun(network: perch.Vae): perch.Model?
---@return perch.Model? model
---@return perch.VaeRow[]|string history
return function(base, levels, settings, from_vae)
  local chosen, codec = choose_options(base, settings), base.codec
  local sentences, kept = training.encode_all(levels, codec, settings.on_loss)
  if #kept == 0 then
    error("there are no words to learn from", 0)
  end
  local learnt, held_out = split(kept, codec, settings)
  chosen.validation = held_out
  plan_stopping(chosen, #learnt)
  chosen.notes = json.encode {
    codec = codec.kind,
    step = codec.step,
    scene = training.usual_scene(kept),
    bare = from_examples.bare_types(kept),
    temperature = TEMPERATURE,
    levels = memory.pack(sentences, base.vae:words()),
  }
  local network, history = vae.train(learnt, chosen)
  return network and fit_to_examples(network, kept, codec, from_vae), history
end
