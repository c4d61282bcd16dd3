---Training a model's network on levels: what all training shares, and training from scratch.
local json = require "perch.json"
local levels_module = require "perch.level"
local report_losses = require "perch.internal.model_losses"
local sentence = require "perch.sentence"
local vae = require "perch.vae"

local training = {}

-- In a small corpus nearly every row is unique, so a decoder that sees one knows the rest of its level.
local MIXING = { word_drop = 0.95, beta = 0.002 }

local LONGEST_SENTENCE = 4096

---@param settings table
---@return table copy without the options that the network does not take
function training.network_options(settings)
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
function training.encode_all(levels, codec, on_loss)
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
function training.usual_scene(levels)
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
  local chosen, notes = training.network_options(settings), { codec = codec.kind, step = codec.step }
  local mixing = settings.mixing ~= false
  if codec.kind == "pieces" then
    chosen.words, notes.scene, mixing = codec:vocabulary(), training.usual_scene(levels), settings.mixing
  end
  if mixing then
    chosen.word_drop = chosen.word_drop or MIXING.word_drop
    if (chosen.kl_schedule or "paper") == "paper" then
      chosen.beta = chosen.beta or MIXING.beta
    end
  end
  chosen.notes = json.encode(notes)
  return vae.train(training.encode_all(levels, codec, settings.on_loss), chosen)
end

return training
