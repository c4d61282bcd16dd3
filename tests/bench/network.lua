-- Training and greedy decoding at the paper's size, beside PyTorch on sentences of the same shape.
local bench = require "tests.bench.support.bench"
local perch = require "perch"

local BASELINE = "tests/bench/support/torch_baseline.py"
local SENTENCES, WORDS, STEPS, EPOCHS = 180, 1503, 10, 9
local DECODING = {
  { batch = 1, rounds = 101, factor = 2 },
  { batch = 60, rounds = 21, factor = 2 },
  { batch = 1800, rounds = 5, factor = 1.4 },
}

local random = perch.random.new(1)

---@return string[][] sentences of 5 to 14 words, which use the whole vocabulary
local function write_sentences()
  local sentences, count = {}, 0
  for index = 1, SENTENCES do
    sentences[index] = {}
    for place = 1, 5 + index % 10 do
      count = count + 1
      sentences[index][place] = "w" .. count % WORDS
    end
  end
  return sentences
end

---@return string output empty if it cannot run
local function run_baseline()
  if not bench.python_has "torch" then
    bench.skip("PyTorch", "python3-torch is not installed")
    return ""
  end
  return bench.shell(bench.python .. " " .. BASELINE)
end

---@param sentences string[][]
---@return number seconds an epoch, after the first
local function time_training(sentences)
  local times, last = {}, nil
  assert(perch.vae.train(sentences, {
    epochs = EPOCHS + 1,
    validation = 0,
    on_epoch = function()
      local now = perch.system.clock()
      if last then
        times[#times + 1] = now - last
      end
      last = now
    end,
  }))
  return bench.median(times)
end

---@param model perch.Vae
---@param case { batch: integer, rounds: integer }
---@return number sentences a second, counting only the words that were decoded
local function time_decoding(model, case)
  local zs, words = {}, 0
  for index = 1, case.batch do
    zs[index] = random:normals(model:info().latent_size)
  end
  for _, sentence in ipairs(model:decode(zs, { max_words = STEPS })) do
    words = words + #sentence
  end
  return words / STEPS / bench.median_seconds(case.rounds, function()
    model:decode(zs, { max_words = STEPS })
  end)
end

local sentences, torch = write_sentences(), run_baseline()
local epoch = { name = "PyTorch", value = tonumber(torch:match "train\t(%S+)"), factor = 3 }
bench.beside("training, 180 sentences", "%.3f s an epoch", time_training(sentences), epoch)

-- An untrained model, like the baseline's, hardly ever ends a sentence early.
local model = assert(perch.vae.train(sentences, { epochs = 1, validation = 0, learning_rate = 0 }))
for _, case in ipairs(DECODING) do
  local rate = tonumber(torch:match(("decode batch %d\t(%%S+)"):format(case.batch)))
  local baseline = { name = "PyTorch", value = rate, factor = case.factor }
  bench.beside("decoding, batch " .. case.batch, "%.0f levels a second", time_decoding(model, case), baseline)
end
