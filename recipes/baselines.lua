-- Section 4 of Tanabe et al. (2021): words against characters and images, by variety and stability.
local perch = require "perch"

local corpus = dofile(perch.files.find "recipes/support/corpus.lua")

local ROUND = 100 -- of the GAN's iterations, between checkpoints
local LEAST_PIECES = 10 -- a level with fewer stands too easily to count as one
local SHOWN = 4 -- samples of each method in the picture of them all

---@class Comparison
---@field run perch.Run
---@field training perch.Level[]
---@field sentences string[][] of the training levels
---@field validation string[][]

---@class Method
---@field name string
---@field sample fun(job: Comparison, method: Method): perch.Level[], string[][]?
---@field cells? perch.Cells
---@field embedding_size? integer
---@field paper { unigrams?: integer, bigrams?: integer, stable: integer } its tables 1 and 2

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

---A VAE over words, or over their characters if the method has cells.
---@param job Comparison
---@param method Method
---@return perch.Level[] levels
---@return string[][] sentences
local function sample_vae(job, method)
  local run, parameters, cells = job.run, job.run.parameters, method.cells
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
  local sentences = map(network:decode(latents(run, network:info().latent_size)), function(tokens)
    return cells and cells:read(tokens) or tokens
  end)
  return map(sentences, perch.sentence.decode), sentences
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
        generator_rate = parameters.gan_rate,
        discriminator_rate = parameters.gan_rate,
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
---@return perch.Level[] levels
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
  return map(network:decode(latents(run, network:info().latent_size)), function(image)
    return cells:repair(image)
  end)
end

local dense, sparse = perch.sentence.cells "dense", perch.sentence.cells "sparse"

---@type Method[]
local METHODS = {
  { name = "proposed", sample = sample_vae, paper = { unigrams = 1376, bigrams = 2737, stable = 96 } },
  {
    name = "no-embedding",
    sample = sample_vae,
    embedding_size = 0,
    paper = { unigrams = 233, bigrams = 267, stable = 93 },
  },
  { name = "char-dense", sample = sample_vae, cells = dense, paper = { unigrams = 88, bigrams = 93, stable = 0 } },
  {
    name = "char-sparse",
    sample = sample_vae,
    cells = sparse,
    paper = { unigrams = 426, bigrams = 848, stable = 10 },
  },
  { name = "image-dense", sample = sample_gan, cells = dense, paper = { stable = 6 } },
  { name = "image-sparse", sample = sample_gan, cells = sparse, paper = { stable = 0 } },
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

local FIGURES = {
  "unigrams",
  "bigrams",
  "% stable",
  "% stable after a round trip",
  "% empty",
  "median pieces",
  "% copies",
  "% stable, sizeable and new",
}

---@param job Comparison
---@param method Method
---@param levels perch.Level[]
---@param sentences? string[][]
---@return table<string, number> figures
local function measure(job, method, levels, sentences)
  local originals = round_trip(job, method)
  local known <close> = perch.measures.index(originals)
  local earlier <close> = perch.measures.index(levels)
  local stable, empty, copies, useful = 0, 0, 0, 0
  for index, stands in ipairs(perch.physics.stands_all(levels)) do
    local level = levels[index]
    local size = perch.measures.size(level)
    local is_copy = size > 0 and known:find(level)
    empty = empty + (size == 0 and 1 or 0)
    stable = stable + (stands and size > 0 and 1 or 0)
    copies = copies + (is_copy and 1 or 0)
    useful = useful + (stands and size >= LEAST_PIECES and not is_copy and earlier:find(level) == index and 1 or 0)
  end
  return {
    unigrams = sentences and corpus.distinct(sentences, 1),
    bigrams = sentences and corpus.distinct(sentences, 2),
    ["% stable"] = 100 * stable / #levels,
    ["% stable after a round trip"] = 100 * perch.measures.stability(originals),
    ["% empty"] = 100 * empty / #levels,
    ["median pieces"] = perch.measures.summarise(levels, { simulate = false }).medians.pieces,
    ["% copies"] = 100 * copies / #levels,
    ["% stable, sizeable and new"] = 100 * useful / #levels,
  }
end

---@param names string[]
---@return Method[]
local function choose(names)
  local by_name = {}
  for _, method in ipairs(METHODS) do
    by_name[method.name] = method
  end
  return map(names, function(name)
    return by_name[name] or error(("unknown method '%s'; see the list in the recipe"):format(name), 0)
  end)
end

return {
  description = "The sequential VAE beside the five baselines of its paper, at a reduced size",
  seed = 1,
  parameters = {
    corpus = "../shared/data/corpus",
    methods = map(METHODS, function(method)
      return method.name
    end),
    samples = 1000,
    -- Every VAE. The paper has 400 units, 500 epochs and a rate of 0.001.
    encoder_size = 64,
    epochs = 250,
    learning_rate = 0.005,
    -- Both GANs.
    width = 0.25,
    patch = 4,
    depth = 2,
    iterations = 1000,
    critic_steps = 2,
    batch = 8,
    gan_rate = 0.001,
  },
  run = function(run)
    local methods = choose(run.parameters.methods)
    assert(run.parameters.samples >= 1, "'samples' must be at least 1")
    local levels = assert(perch.files.load_levels(run:input(run.parameters.corpus)))
    local job = { run = run }
    job.training, job.sentences, job.validation = corpus.split(levels, perch.sentence.codec "paper", run.seed)

    local unigrams, bigrams = corpus.distinct(job.sentences, 1), corpus.distinct(job.sentences, 2)
    run:figure("training: unigrams", unigrams)
    run:figure("training: bigrams", bigrams)
    local variety, stability = { { "training", 1503, unigrams, 1832, bigrams } }, {}
    local shown, captions = {}, {}
    for _, method in ipairs(methods) do
      local samples, sentences = method.sample(job, method)
      local ours, paper = measure(job, method, samples, sentences), method.paper
      for _, name in ipairs(FIGURES) do
        if ours[name] then
          run:figure(method.name .. ": " .. name, ours[name])
        end
      end
      variety[#variety + 1] = sentences and { method.name, paper.unigrams, ours.unigrams, paper.bigrams, ours.bigrams }
      stability[#stability + 1] = { method.name, paper.stable, ours["% stable"] }
      corpus.show(run, method.name, samples)
      for index = 1, math.min(SHOWN, #samples) do
        shown[#shown + 1], captions[#captions + 1] = samples[index], method.name
      end
    end
    run:table("diversity", { columns = { "method", "paper's unigrams", "unigrams", "paper's bigrams", "bigrams" }, rows = variety })
    run:table("stability", { columns = { "method", "paper's % stable", "% stable" }, rows = stability })
    assert(perch.draw.save(shown, run.folder .. "/all.png", { columns = SHOWN, captions = captions, crop = true, width = 240 }))
    run:picture("the first samples of each method", "all.png")
  end,
}
