local core = require "perch.core.vae"
local journals = require "perch.internal.journal"
local options = require "perch.internal.options"
local progress = require "perch.progress"
local random = require "perch.random"
local trainers = require "perch.core.vae_trainer"

---A sequential variational autoencoder: it learns to turn sentences into latent vectors and back. A
---sentence is a list of words, and a word is any string without a NUL byte.
---@class perch.vae
local vae = {}

---@class perch.VaeOptions
---@field epochs? integer 500 by default
---@field batch_size? integer 20
---@field embedding_size? integer 50; with 0 there is no embedding, and the LSTMs read one-hot words
---@field encoder_size? integer 400, in each direction
---@field decoder_size? integer 800
---@field latent_size? integer 60
---@field latent_every_step? boolean the latent vector also feeds the decoder's gates at every step; false
---@field learning_rate? number Adam's; 0.001
---@field final_learning_rate? number reached at the last epoch along half a cosine; no decay by default
---@field clip? number the largest norm of the gradient, or 0 for no limit; 3
---@field word_drop? number the share of the decoder's input words that are hidden; 0.3
---@field kl_schedule? "paper"|"linear" "paper"
---@field beta? number the KL term's weight; 0.01 for "paper", and 1, against a whole sentence, for "linear"
---@field kl_start? number epochs without the KL term; half of them for "paper", and 0 for "linear"
---@field kl_ramp? number epochs over which "linear" rises to beta; half of them
---@field free_bits? number nats of KL that cost nothing, in each latent dimension; 0
---@field bag_loss? number the weight of predicting a sentence's words, unordered, from its latent vector; 0
---@field softmax_samples? integer words scored beside a batch's own, once the vocabulary is twice this; 1024.
---0 always scores every word
---@field embedding_epochs? integer of CBOW, as for perch.embedding; 0 starts from random vectors
---@field embedding_window? integer 2
---@field validation? number|string[][] the share of the sentences to hold out, or other sentences; 0.1
---@field patience? integer stop after this many epochs with no new least validation loss, and give the model
---that had the least; by default all the epochs are run
---@field base? perch.Vae a model to fine-tune. It gives the sizes, the words and the first weights
---@field words? string[] words to know, even if the sentences lack them
---@field seed? integer 0
---@field notes? string any bytes, kept in the model and its file
---@field on_epoch? fun(row: perch.VaeRow, model: perch.Vae): boolean? gets a copy; false stops training
---@field progress? boolean show a bar with the time left; false
---@field run? perch.Run logs and checkpoints, so that training resumes exactly
---@field name? string of the run's log; "vae"

---@class perch.VaeRow
---@field epoch integer
---@field loss number what was minimised
---@field reconstruction number cross-entropy, in nats a word
---@field kl number in nats a sentence
---@field kl_weight number in the epoch's last batch
---@field bag? number in nats a word, with `bag_loss`
---@field validation? number reconstruction of the validation sentences from their means
---@field validation_kl? number
---@field validation_loss? number what `patience` watches: `validation` plus the weighted KL term

local LOOP_RULES = {
  validation = { "number|table", default = 0.1, min = 0, max = 0.99 },
  notes = { "string", default = "" },
  patience = { "integer", min = 1 },
  base = { "perch.Vae" },
  words = { "table" },
  on_epoch = { "function" },
  progress = { "boolean", default = false },
  run = { "table" },
  name = { "string", default = "vae" },
}

---@param settings? perch.VaeOptions
---@return table settings those that the loop reads, and not the engine
local function loop_settings(settings)
  local chosen = {}
  for name in pairs(settings and LOOP_RULES or {}) do
    chosen[name] = settings[name]
  end
  return chosen
end

---@param sentences string[][]
---@param validation number|string[][]
---@param seed integer
---@return string[][] training
---@return string[][] validation
local function split(sentences, validation, seed)
  if type(validation) == "table" then
    return sentences, validation
  end
  local held = {}
  for i = 1, #sentences do
    held[i] = i <= validation * #sentences + 1e-9
  end
  random.new(seed):shuffle(held)
  local training, held_out = {}, {}
  for i = 1, #sentences do
    table.insert(held[i] and held_out or training, sentences[i] or false)
  end
  return training, held_out
end

---@param row? perch.VaeRow
---@return string?
local function summary(row)
  local validation = row and row.validation and (", validation %.3f"):format(row.validation) or ""
  return row and ("loss %.3f, KL %.1f%s"):format(row.reconstruction, row.kl, validation)
end

---@class perch.VaeTraining
---@field package trainer userdata
---@field package journal perch.Journal
---@field package loop table the loop's settings
---@field package kl_a_word number turns a row's KL weight times its KL into nats a word
---@field package best? { model: perch.Vae, loss: number, epoch: integer } with `patience`

---A state is three times the model's size, so its copy is collected at once.
---@param training perch.VaeTraining
---@param row perch.VaeRow
---@param stop? boolean no checkpoint follows a stop, or a resumed run would go on past it
local function record_epoch(training, row, stop)
  if stop then
    training.journal:record(row)
    return
  end
  local copied = false
  training.journal:record(row, function()
    copied = true
    local state = training.trainer:state()
    state.best = training.best
    return state
  end)
  if copied then
    collectgarbage()
  end
end

---Makes the trainer, at the journal's checkpoint if it has one.
---@param training perch.VaeTraining
---@param ... any what `trainers.new` takes
---@return userdata trainer
local function resume(training, ...)
  local state = training.journal:restore()
  if not state then
    return trainers.new(...)
  end
  collectgarbage() -- the checkpoint file's bytes
  local trainer = trainers.new(...)
  training.best, state.best = state.best, nil
  trainer:restore(state)
  state = nil -- luacheck: ignore 311
  collectgarbage()
  return trainer
end

---Keeps the model with the least validation loss.
---@param training perch.VaeTraining
---@param row perch.VaeRow
---@return boolean stop
local function has_stopped_improving(training, row)
  if not training.loop.patience or not row.validation then
    return false
  end
  row.validation_loss = row.validation + row.kl_weight * row.validation_kl * training.kl_a_word
  if not training.best or row.validation_loss < training.best.loss then
    training.best = { model = training.trainer:model(), loss = row.validation_loss, epoch = row.epoch }
  end
  return row.epoch - training.best.epoch >= training.loop.patience
end

---@param training perch.VaeTraining
---@param epochs integer
---@return boolean? finished
---@return string? message
local function run_epochs(training, epochs)
  local trainer, loop, rows = training.trainer, training.loop, training.journal.rows
  -- With patience, nobody knows how many epochs it will take.
  local total = epochs
  if loop.patience then
    total = nil
  end
  local bar <close> = progress.new { label = "training", total = total, quiet = not loop.progress }
  local stop = false
  while #rows < epochs and not stop do
    local done, row = trainer:step()
    if not done then
      return nil, row
    end
    if row then
      stop = has_stopped_improving(training, row)
      if loop.on_epoch and loop.on_epoch(row, trainer:model()) == false then
        stop = true
      end
      record_epoch(training, row, stop)
    end
    local parts = epochs > 99 and 10 or 100
    bar:update(math.floor(done * parts) / parts, summary(rows[#rows]))
  end
  bar:finish()
  return true
end

---@param validation string[][]
---@param resolved perch.VaeOptions
---@return number
local function kl_a_word(validation, resolved)
  if resolved.kl_schedule == "paper" then
    return resolved.batch_size
  end
  local words = 0
  for _, sentence in ipairs(validation) do
    words = words + #sentence + 1
  end
  return #validation / math.max(words, 1)
end

---Trains a model. The defaults are those of Tanabe et al. (2021).
---@param sentences string[][]
---@param settings? perch.VaeOptions
---@return perch.Vae? model nil if training diverged
---@return perch.VaeRow[]|string history a row an epoch, or the message
function vae.train(sentences, settings)
  local resolved = trainers.options(settings)
  local loop = options.resolve(loop_settings(settings), LOOP_RULES)
  if type(sentences) ~= "table" then
    error("the sentences must be a list, not " .. type(sentences), 2)
  end
  local journal = journals.open(loop.run, loop.name)
  if journal:finished() then
    return journal:finished(), journal.rows
  end
  local learnt, validation = split(sentences, loop.validation, resolved.seed)
  local training = { journal = journal, loop = loop }
  local words = loop.words and { loop.words }
  local trainer <close> = resume(training, learnt, validation, settings, loop.notes, words, loop.base)
  training.trainer, training.kl_a_word = trainer, kl_a_word(validation, resolved)
  local finished, message = run_epochs(training, resolved.epochs)
  if not finished then
    return nil, message
  end
  local model = training.best and training.best.model or trainer:model()
  trainer:close()
  return journal:finish(model), journal.rows
end

---Reads a model file. A damaged or newer one gives nil and a message.
---@param path string
---@return perch.Vae?
---@return string? message
function vae.load(path)
  return core.load(path)
end

return vae
