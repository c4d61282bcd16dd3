-- Section 4 of Tanabe et al. (2021): words against characters and images, by variety and stability.
local perch = require "perch"

local corpus = dofile(perch.files.find "recipes/support/corpus.lua")
local data = dofile(perch.files.find "recipes/support/data.lua")

local ROUND = 250 -- of the GAN's iterations, between checkpoints
local LEAST_PIECES = 10 -- a level with fewer stands too easily to count as one
local SHOWN = 4 -- samples of each method in the picture of them all

---@class Comparison
---@field run perch.Run
---@field training perch.Level[]
---@field sentences string[][] of the training levels
---@field validation string[][]

---@class Sample
---@field name string
---@field levels perch.Level[]
---@field sentences? string[][]

---@class Method
---@field name string
---@field sample fun(job: Comparison, method: Method): Sample[]
---@field cells? perch.Cells
---@field embedding_size? integer

---@param list any[]
---@param change fun(item: any): any
---@return any[]
local function map(list, change)
  local changed = {}
  for index, item in ipairs(list) do
    changed[index] = change(item)
  end
  return changed
end

---@param run perch.Run
---@param size integer
---@return number[][]
local function latents(run, size)
  local zs = {}
  for index = 1, run.parameters.samples do
    zs[index] = perch.random.new(run.seed, index):normals(size)
  end
  return zs
end

---A VAE over words, or over their characters if the method has cells. The paper takes the likeliest token at
---each step. That hides what a model of characters knows, so a second sample draws its tokens.
---@param job Comparison
---@param method Method
---@return Sample[]
local function sample_vae(job, method)
  local run, parameters, cells = job.run, job.run.parameters, method.cells
  ---@param words string[]
  ---@return string[]
  local function spell(words)
    return cells and cells:spell(words) or words
  end
  local network = assert(perch.vae.train(map(job.sentences, spell), {
    validation = map(job.validation, spell),
    embedding_size = method.embedding_size,
    encoder_size = parameters.encoder_size,
    decoder_size = 2 * parameters.encoder_size,
    epochs = parameters.epochs,
    learning_rate = parameters.learning_rate,
    seed = run.seed,
    run = run,
    name = method.name,
    progress = true,
  }))
  ---@param name string
  ---@param temperature number
  ---@return Sample
  local function sample(name, temperature)
    local zs = latents(run, network:info().latent_size)
    local decoded = network:decode(zs, { temperature = temperature, seed = run.seed })
    local sentences = map(decoded, function(tokens)
      return cells and cells:read(tokens) or tokens
    end)
    return { name = name, levels = map(sentences, perch.sentence.decode), sentences = sentences }
  end
  return { sample(method.name, 0), sample(method.name .. "-drawn", 1) }
end

---@param run perch.Run
---@param name string
---@param network perch.Gan
---@param images string[]
---@return perch.Gan
local function train_gan(run, name, network, images)
  local parameters = run.parameters
  local bar <close> = perch.progress.new { label = "training", total = parameters.iterations }
  for done = 0, parameters.iterations - 1, ROUND do
    network = run:step(("%s from %d"):format(name, done), function()
      local row = network:train(images, {
        loss = "wasserstein",
        iterations = math.min(ROUND, parameters.iterations - done),
        discriminator_steps = parameters.critic_steps,
        batch = parameters.batch,
        generator_rate = parameters.generator_rate,
        discriminator_rate = parameters.critic_rate,
      })
      run:log(name, {
        iteration = network:info().iterations,
        distance = -row.discriminator_loss,
        penalty = row.penalty,
      })
      return network
    end)
    bar:update(network:info().iterations)
  end
  bar:finish()
  return network
end

---WGAN-GP over images.
---@param job Comparison
---@param method Method
---@return Sample[]
local function sample_gan(job, method)
  local run, cells = job.run, method.cells
  local images = map(job.training, function(level)
    return cells:draw(level)
  end)
  local network = perch.gan.new {
    alphabet = cells.alphabet,
    rows = cells.side,
    columns = cells.side,
    patch = run.parameters.patch,
    depth = run.parameters.depth,
    width = run.parameters.width,
    attention = false,
    seed = run.seed,
  }
  network = train_gan(run, method.name, network, images)
  local levels = map(network:decode(latents(run, network:info().latent_size)), function(image)
    return cells:repair(image)
  end)
  return { { name = method.name, levels = levels } }
end

local dense, sparse = perch.sentence.cells "dense", perch.sentence.cells "sparse"

---@type Method[]
local METHODS = {
  { name = "proposed", sample = sample_vae },
  { name = "no-embedding", sample = sample_vae, embedding_size = 0 },
  { name = "char-dense", sample = sample_vae, cells = dense },
  { name = "char-sparse", sample = sample_vae, cells = sparse },
  { name = "image-dense", sample = sample_gan, cells = dense },
  { name = "image-sparse", sample = sample_gan, cells = sparse },
}

local NAMES = map(METHODS, function(method)
  return method.name
end)

-- The paper's tables 1 and 2.
local PAPER = {
  training = { unigrams = 1503, bigrams = 1832 },
  proposed = { unigrams = 1376, bigrams = 2737, stable = 96 },
  ["no-embedding"] = { unigrams = 233, bigrams = 267, stable = 93 },
  ["char-dense"] = { unigrams = 88, bigrams = 93, stable = 0 },
  ["char-sparse"] = { unigrams = 426, bigrams = 848, stable = 10 },
  ["image-dense"] = { stable = 6 },
  ["image-sparse"] = { stable = 0 },
}

---The training levels, through a method's encoding and back: what a perfect model of them would give.
---@param job Comparison
---@param method Method
---@return perch.Level[]
local function round_trip(job, method)
  local cells = method.cells
  if method.sample == sample_gan then
    return map(job.training, function(level)
      return cells:repair(cells:draw(level))
    end)
  end
  return map(job.sentences, function(words)
    return perch.sentence.decode(cells and cells:read(cells:spell(words)) or words)
  end)
end

---Records a sample's figures, and returns the percentage of its levels that stand. An empty one does not.
---@param run perch.Run
---@param sample Sample
---@param originals perch.Level[] those that a level may copy
---@return number
local function measure_levels(run, sample, originals)
  local levels = sample.levels
  local known <close> = perch.measures.index(originals)
  local all <close> = perch.measures.index(levels)
  local stable, empty, copies, useful = 0, 0, 0, 0
  for index, stands in ipairs(perch.physics.stands_all(levels)) do
    local size = perch.measures.size(levels[index])
    local is_copy = size > 0 and known:find(levels[index])
    local is_new = not is_copy and all:find(levels[index]) == index
    empty = empty + (size == 0 and 1 or 0)
    stable = stable + (stands and size > 0 and 1 or 0)
    copies = copies + (is_copy and 1 or 0)
    useful = useful + (stands and size >= LEAST_PIECES and is_new and 1 or 0)
  end
  for _, figure in ipairs {
    { "% stable", 100 * stable / #levels },
    { "% empty", 100 * empty / #levels },
    { "median pieces", perch.measures.summarise(levels, { simulate = false }).medians.pieces },
    { "% copies", 100 * copies / #levels },
    { "% stable, sizeable and new", 100 * useful / #levels },
  } do
    run:figure(sample.name .. ": " .. figure[1], figure[2])
  end
  return 100 * stable / #levels
end

---Records distinct-n, and returns it as a row of table 1.
---@param run perch.Run
---@param name string
---@param sentences string[][]
---@return table
local function measure_words(run, name, sentences)
  local unigrams, bigrams = corpus.distinct(sentences, 1), corpus.distinct(sentences, 2)
  run:figure(name .. ": unigrams", unigrams)
  run:figure(name .. ": bigrams", bigrams)
  local paper = PAPER[name] or {}
  return { name, paper.unigrams, unigrams, paper.bigrams, bigrams }
end

---@param names string[]
---@return Method[]
local function choose(names)
  local by_name = {}
  for _, method in ipairs(METHODS) do
    by_name[method.name] = method
  end
  return map(names, function(name)
    return by_name[name]
      or error(("unknown method '%s'; choose from %s"):format(name, table.concat(NAMES, ", ")), 0)
  end)
end

return {
  description = "The sequential VAE beside the five baselines of its paper, at a reduced size",
  seed = 1,
  parameters = {
    corpus = data.path "corpus",
    methods = NAMES,
    samples = 1000,
    -- Every VAE. The paper has 400 units, 500 epochs and a rate of 0.001.
    encoder_size = 64,
    epochs = 250,
    learning_rate = 0.005,
    -- Both GANs.
    width = 0.25,
    patch = 4,
    depth = 2,
    iterations = 5000,
    critic_steps = 1,
    batch = 4,
    generator_rate = 0.002,
    critic_rate = 0.003,
  },
  run = function(run)
    local methods = choose(run.parameters.methods)
    assert(run.parameters.samples >= 1, "'samples' must be at least 1")
    local levels = data.levels(run, run.parameters.corpus, 200)
    local job = { run = run }
    job.training, job.sentences, job.validation = corpus.split(levels, perch.sentence.codec "paper", run.seed)

    local diversity, stability = { measure_words(run, "training", job.sentences) }, {}
    local shown, captions = {}, {}
    for _, method in ipairs(methods) do
      local originals = round_trip(job, method)
      run:figure(method.name .. ": % stable after a round trip", 100 * perch.measures.stability(originals))
      for _, sample in ipairs(method.sample(job, method)) do
        local name, paper = sample.name, PAPER[sample.name] or {}
        if sample.sentences then
          diversity[#diversity + 1] = measure_words(run, name, sample.sentences)
        end
        stability[#stability + 1] = { name, paper.stable, measure_levels(run, sample, originals) }
        corpus.show(run, name, sample.levels)
        for index = 1, math.min(SHOWN, #sample.levels) do
          shown[#shown + 1], captions[#captions + 1] = sample.levels[index], name
        end
      end
    end
    local columns = { "method", "paper's unigrams", "unigrams", "paper's bigrams", "bigrams" }
    run:table("diversity", { columns = columns, rows = diversity })
    run:table("stability", { columns = { "method", "paper's % stable", "% stable" }, rows = stability })
    local sheet = { columns = SHOWN, captions = captions, width = 240 }
    assert(perch.draw.save(shown, run.folder .. "/all.png", sheet))
    run:picture("the first samples of each method", "all.png")
  end,
}
