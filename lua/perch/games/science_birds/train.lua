---Training a model of Science Birds levels: by fine-tuning, unless the options describe a new network.
local model = require "perch.model"
local progress = require "perch.progress"

local MOST_NAMED = 10

---Sizes and schedules, which only a network that starts from nothing can take.
local FROM_SCRATCH = {
  "embedding_size", "encoder_size", "decoder_size", "latent_size", "latent_every_step",
  "embedding_epochs", "embedding_window", "kl_schedule", "kl_start", "kl_ramp", "mixing",
}

---@param settings table
---@return string? name of an option that asks for a new network
local function why_from_scratch(settings)
  if settings.codec and settings.codec ~= "pieces" then
    return "codec"
  end
  for _, name in ipairs(FROM_SCRATCH) do
    if settings[name] ~= nil then
      return name
    end
  end
end

---@param paths string[]
---@return fun(index: integer, losses: string[])
local function warn_by_path(paths)
  local warned = 0
  return function(index, losses)
    warned = warned + 1
    if warned <= MOST_NAMED then
      local more = losses[2] and (", and %d more"):format(#losses - 1) or ""
      progress.warn(("%s: in encoding, %s%s"):format(paths[index], losses[1], more))
    elseif warned == MOST_NAMED + 1 then
      progress.warn "more levels lose something in encoding, and are not named"
    end
  end
end

---@param run perch.Run
---@param trained perch.Model
---@param history perch.VaeRow[]
local function add_figures(run, trained, history)
  local info = trained.vae:info()
  local row = history[info.epochs]
  local remembered = trained:training_index()
  run:figure("training levels", remembered and #remembered or info.sentences)
  run:figure("words", info.words)
  run:figure("epochs", info.epochs)
  run:figure("reconstruction, nats a word", row.reconstruction)
  run:figure("KL, nats a level", row.kl)
  if row.validation then
    run:figure("held-out reconstruction, nats a word", row.validation)
  end
end

---@param _ perch.GameInterface
---@param levels perch.Level[]
---@param given? table perch.ModelOptions, with `model` to fine-tune and the `paths` of the levels
---@return perch.Model? model
---@return perch.VaeRow[]|string history or the message
return function(_, levels, given)
  local settings = {}
  for name, value in pairs(given or {}) do
    settings[name] = value
  end
  local base, paths, reason = settings.model, settings.paths, why_from_scratch(settings)
  settings.model, settings.paths = nil, nil
  settings.on_loss = settings.on_loss or paths and warn_by_path(paths)
  local trained, history
  if reason and base then
    error(("'%s' asks for a new network, so it cannot go with a model to fine-tune"):format(reason), 0)
  elseif reason then
    trained, history = model.train(levels, settings)
  else
    base, settings.codec = model.resolve(base), nil
    if not base.fine_tune then
      error("that model does not make Science Birds levels, so it cannot be fine-tuned on them", 0)
    end
    trained, history = base:fine_tune(levels, settings)
  end
  if trained and settings.run then
    add_figures(settings.run, trained, history)
  end
  return trained, history
end
