---Moves the scores of a model's words until its samples use each as often as some examples do.
local sentence = require "perch.sentence"

local ROUNDS, SAMPLES = 16, 250
local RATE, END_RATE = 0.3, 2
local LARGEST_CHANGE = 0.8 -- in nats; with more, words begin to turn up where they make no sense
local SMOOTHING = 0.1 -- uses a sentence, so that a rare word's luck moves it little

---@param sentences string[][]
---@return table<string, number> rates the uses of each word in an average sentence
---@return number length of an average sentence
local function word_rates(sentences)
  local _, rates = sentence.vocabulary(sentences)
  local length = 0
  for _, words in ipairs(sentences) do
    length = length + #words
  end
  for word, count in pairs(rates) do
    rates[word] = count / #sentences
  end
  return rates, length / #sentences
end

---@param change? number
---@param step number
---@return number
local function moved(change, step)
  return math.max(-LARGEST_CHANGE, math.min(LARGEST_CHANGE, (change or 0) + step))
end

---@param model perch.Model
---@param levels perch.Level[]
---@param from_vae fun(network: perch.Vae): perch.Model?
---@return perch.Model
return function(model, levels, from_vae)
  if #levels == 0 then
    error("a model cannot be calibrated to no levels", 0)
  end
  local examples, words = {}, model.vae:words()
  for index, level in ipairs(levels) do
    examples[index] = model.codec:encode(level, { rough = true })
  end
  local wanted, wanted_length = word_rates(examples)
  local calibrated, changes = model, {}
  for round = 1, ROUNDS do
    local found, length = word_rates(select(2, calibrated:sample(SAMPLES, { seed = -round, words = true })))
    -- Steps shrink in the second half, so that the last samples' noise does not stay in the model.
    local share = math.min(1, 2 * (ROUNDS + 1 - round) / ROUNDS)
    for number, word in ipairs(words) do
      local ratio = ((wanted[word] or 0) + SMOOTHING) / ((found[word] or 0) + SMOOTHING)
      changes[number] = moved(changes[number], share * RATE * math.log(ratio))
    end
    local ratio = (length + 1) / (wanted_length + 1)
    changes[#words + 1] = moved(changes[#words + 1], share * END_RATE * math.log(ratio))
    calibrated = assert(from_vae(model.vae:bias(changes)))
  end
  return calibrated
end
