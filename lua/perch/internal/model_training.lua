---Training a model's network on levels: from scratch, or from another model's weights.
local json = require "perch.json"
local levels_module = require "perch.level"
local memory = require "perch.internal.model_memory"
local random = require "perch.random"
local report_losses = require "perch.internal.model_losses"
local sentence = require "perch.sentence"
local vae = require "perch.vae"

local training = {}

-- In a small corpus nearly every row is unique, so a decoder that sees one knows the rest of its level.
local MIXING = { word_drop = 0.95, beta = 0.002 }

local LONGEST_SENTENCE = 4096

---@param settings table
---@return table copy without the options that the network does not take
local function network_options(settings)
  local copy = {}
  for name, value in pairs(settings) do
    copy[name] = value
  end
  copy.codec, copy.mixing, copy.on_loss = nil, nil, nil
  return copy
end

---@param levels perch.Level[]
---@param codec perch.Codec
---@param on_loss? fun(index: integer, losses: string[])
---@return string[][] sentences
---@return perch.Level[] levels those that were not left out
local function encode_all(levels, codec, on_loss)
  local sentences, kept, losses = {}, {}, {}
  for index, level in ipairs(levels) do
    local words, lost = codec:encode(level, { rough = true })
    if #words == 0 then
      table.insert(lost, "it gives no words, so it is left out")
    elseif #words > LONGEST_SENTENCE then
      table.insert(lost, 1, ("it takes over %d words, so it is left out"):format(LONGEST_SENTENCE))
    else
      table.insert(sentences, words)
      table.insert(kept, level)
    end
    losses[index] = lost
  end
  report_losses(losses, #levels, "lose something in encoding", on_loss)
  return sentences, kept
end

---@param levels perch.Level[]
---@return string? word for the commonest scene, unless that is the competition's
local function usual_scene(levels)
  local codec, counts, usual = sentence.codec "rows", {}, nil
  for _, level in ipairs(levels) do
    local word = codec:encode(levels_module.new { scene = level:scene() })[1] or ""
    counts[word] = (counts[word] or 0) + 1
    if not usual or counts[word] > counts[usual] then
      usual = word
    end
  end
  return usual ~= "" and usual or nil
end

---@param levels perch.Level[]
---@param settings perch.ModelOptions
---@return perch.Vae? network
---@return perch.VaeRow[]|string history
function training.from_scratch(levels, settings)
  local codec = type(settings.codec) == "table" and settings.codec or sentence.codec(settings.codec)
  local chosen, notes = network_options(settings), { codec = codec.kind, step = codec.step }
  local mixing = settings.mixing ~= false
  if codec.kind == "pieces" then
    chosen.words, notes.scene, mixing = codec:vocabulary(), usual_scene(levels), settings.mixing
  end
  if mixing then
    chosen.word_drop = chosen.word_drop or MIXING.word_drop
    if (chosen.kl_schedule or "paper") == "paper" then
      chosen.beta = chosen.beta or MIXING.beta
    end
  end
  chosen.notes = json.encode(notes)
  return vae.train(encode_all(levels, codec, settings.on_loss), chosen)
end

-- Fine-tuning

local TUNING = {
  batch_size = 16,
  learning_rate = 0.001,
  word_drop = 0.1,
  kl_schedule = "linear",
  kl_ramp = 0,
  beta = 0.2,
  softmax_samples = 0,
}
local FIXED = { "codec", "mixing", "embedding_size", "encoder_size", "decoder_size", "latent_size" }
local HELD_OUT_SHARE, FEWEST_TO_HOLD_OUT, MOST_HELD_OUT = 0.15, 7, 200
local PATIENCE_STEPS, LEAST_PATIENCE, MOST_EPOCHS = 60, 2, 500
local STEPS_UNWATCHED = 60 -- with too few levels to hold any out

---The level flipped about the middle of its pieces.
---@param level perch.Level
---@return perch.Level
local function mirrored(level)
  local image, box = levels_module.new(), level:bounds()
  for _, piece in level:pieces() do
    piece.x = math.max(box.left, math.min(box.right, box.left + box.right - piece.x))
    -- Triangle's own line of symmetry is its diagonal.
    piece.rotation = (piece.type == "Triangle" and 90 or 0) - piece.rotation
    image:add(piece)
  end
  return image
end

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

---Each level goes with its mirror image, so that no held-out level is learnt from the other side.
---@param sentences string[][]
---@param levels perch.Level[] theirs
---@param codec perch.Codec
---@param settings perch.ModelOptions
---@return string[][] learnt
---@return string[][] held_out
local function split(sentences, levels, codec, settings)
  local order, learnt, held_out = {}, {}, {}
  for index = 1, #levels do
    order[index] = index
  end
  local held = held_out_count(#levels, settings.validation)
  for place, index in ipairs(random.new(settings.seed):shuffle(order)) do
    local list = place <= held and held_out or learnt
    local image = codec:encode(mirrored(levels[index]), { rough = true })
    table.insert(list, sentences[index])
    table.insert(list, #image <= LONGEST_SENTENCE and image or sentences[index])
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
---@param levels perch.Level[]
---@param settings perch.ModelOptions
---@return perch.Vae? network
---@return perch.VaeRow[]|string history
function training.fine_tune(base, levels, settings)
  local codec = base.codec
  if codec.kind ~= "pieces" then
    error(("only a model of the pieces codec can be fine-tuned, and this one has %s"):format(codec.kind), 0)
  end
  for _, name in ipairs(FIXED) do
    if settings[name] ~= nil then
      error(("fine-tuning keeps the model's '%s', so it cannot be given"):format(name), 0)
    end
  end
  local chosen = network_options(settings)
  for name, value in pairs(TUNING) do
    if chosen[name] == nil then
      chosen[name] = value
    end
  end
  local sentences, kept = encode_all(levels, codec, settings.on_loss)
  local learnt, held_out = split(sentences, kept, codec, settings)
  chosen.base, chosen.validation = base.vae, held_out
  plan_stopping(chosen, #learnt)
  local remembered = memory.pack(sentences, base.vae:words())
  chosen.notes = json.encode { codec = codec.kind, step = codec.step, scene = usual_scene(kept), levels = remembered }
  local network, history = vae.train(learnt, chosen)
  return network and network:fit_prior(learnt), history
end

return training
