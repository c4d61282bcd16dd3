-- Good arguments, small enough to be quick. Each is made afresh, since a call may change or close it.
local perch = require "perch"
local serial = require "perch.internal.serial"

local samples = {}

local function level()
  local made = perch.level.new { birds = { "BirdRed" } }
  made:drop { type = "RectSmall", x = 1 }
  made:drop { type = "BasicSmall", x = 1 }
  return made
end

local function write(path, text)
  assert(perch.system.write(path, text))
  return path
end

local function zero()
  return 0
end

local function text()
  return "text"
end

local function genome(random)
  return { random:uniform() }
end

local function shoot()
  return { angle = 20 }
end

local TINY_VAE = { epochs = 1, embedding_epochs = 1, embedding_size = 2, encoder_size = 2, decoder_size = 2,
  latent_size = 2, progress = false }
local TINY_GAN = { alphabet = ".w", rows = 2, columns = 2, width = 1 / 64, latent_size = 2, depth = 1 }
local WORDS = perch.sentence.codec():encode(level())
local AXES = { { name = "a", low = 0, high = 1, cells = 2 } }
local MEASURED_AXES = { { name = "a", low = 0, high = 1, cells = 2, measure = zero } }
local AXIS = { low = 0, high = 1 }
local GRID, LEGEND = "w.\n.w\n", { w = "wall", ["."] = "floor" }
local RECIPE = { name = "tiny", run = zero }

assert(level():save "level.xml")
assert(perch.model.train({ level() }, TINY_VAE):save "vae.safetensors")
local TINY_PIECES = { codec = "pieces", epochs = 1, embedding_epochs = 0, embedding_size = 2,
  encoder_size = 2, decoder_size = 2, latent_size = 2 }
assert(perch.model.train({ level() }, TINY_PIECES):save "pieces.safetensors")
assert(perch.embedding.train({ WORDS }, { size = 2, epochs = 1 }):save "embedding.safetensors")
assert(perch.gan.new(TINY_GAN):save "gan.safetensors")
assert(perch.play.save_shots({ shoot() }, "level.xml"))
assert(perch.draw.save(level(), "level.png", { width = 64 }))
local SCRIPT = write("script.lua", "return function() return 0 end")
local OPERATORS = write("operators.lua", "return { initialise = function() return {} end }")

local function quiet_run()
  return perch.recipe.execute({ name = "run", run = function(run) return run end },
    { folder = "run", quiet = true, force = true })
end

local FRESH_RECORD, RUN = quiet_run()
local RECORD = serial.pack(FRESH_RECORD)

local function tile_game()
  return perch.tiles.game { legend = LEGEND }
end

local function model()
  return assert(perch.model.load "vae.safetensors")
end

local function archive()
  local made = perch.qd.archive { axes = AXES }
  made:add { fitness = 0, measures = { 0 } }
  return made
end

local function asked()
  local search = perch.cmaes.new { mean = { 0, 0 }, population = 4 }
  search:ask()
  return search
end

local function breeder()
  return perch.breeder.new { model = model(), count = 2 }
end

-- Objects, by their class.
samples.makers = {
  Archive = archive,
  Breeder = breeder,
  Cells = function() return perch.sentence.cells "dense" end,
  Cmaes = asked,
  Codec = perch.sentence.codec,
  CopyIndex = function() return perch.measures.index { level() } end,
  Embedding = function() return perch.embedding.load "embedding.safetensors" end,
  Fitness = function() return perch.fitness.load(SCRIPT) end,
  Game = function() return perch.play.new(level()) end,
  Gan = function() return perch.gan.new(TINY_GAN) end,
  Generated = function() return { levels = {}, shots = {}, candidates = 1, rejected = { fell = 1 } } end,
  Level = level,
  Model = function() return perch.model.load "pieces.safetensors" end,
  ModelInterface = model,
  Progress = function() return perch.progress.new { quiet = true } end,
  Random = perch.random.new,
  Run = function() return RUN end,
  RunRecord = function() return serial.unpack(RECORD) end,
  Settled = function() return perch.physics.settle(level(), { time = 0.1 }) end,
  TileGame = tile_game,
  TileLevel = function() return tile_game():parse(GRID) end,
  TileModel = function() return perch.tiles.load_model("gan.safetensors", tile_game()) end,
  Vae = function() return perch.vae.load "vae.safetensors" end,
  Workers = function() return perch.workers.new { script = SCRIPT } end,
}

-- Parameters and fields, as "name" or "function name". Others get a plain value of their type.
samples.named = {
  agent = shoot, alphabet = "w.", angle = 20, axes = MEASURED_AXES, birds = { "BirdRed" }, blocked = "wall",
  fitness = zero, forbidden = { "wood RectBig" }, grids = { "w..w", ".ww." }, initialise = genome, key = text,
  latents = { { 0, 0 } }, legend = LEGEND, low = 0, mean = { 0, 0 },
  path = "out.svg", paths = "level.xml", folder = "out", script = SCRIPT, sentences = { WORDS },
  rules = "science-birds",
  tile = "wall", tiles = "wall", type = "RectSmall", word = WORDS[1], words = WORDS, zs = { { 0, 0 } },
  ["Archive:heatmap x"] = 1,
  ["Cells:read characters"] = perch.sentence.cells("dense"):spell(WORDS),
  ["Cells:repair image"] = perch.sentence.cells("dense"):draw(level()),
  ["Cmaes:tell values"] = { 1, 2, 3, 4 },
  ["Embedding:nearest target"] = WORDS[1],
  ["Level:set changes"] = { x = 2 },
  ["Model:fine_tune settings"] = { epochs = 1 },
  ["Model:interpolate from"] = { 0, 0 },
  ["Model:interpolate steps"] = 2,
  ["Model:interpolate to"] = { 1, 1 },
  ["Random:normal mean"] = 0,
  ["Run:heatmap contents"] = { x = AXIS, y = AXIS, cells = { { 1 } } },
  ["Run:front contents"] = { labels = { "a", "b" }, points = { { 1, 2 } } },
  ["Run:input path"] = "level.xml",
  ["Run:picture file"] = "level.png",
  ["TileGame:load path"] = write("grid.txt", GRID),
  ["TileGame:load_all paths"] = "grid.txt",
  ["TileGame:parse text"] = GRID,
  ["Vae:bias changes"] = perch.random.new(1):normals(#perch.sentence.vocabulary { WORDS } + 1),
  ["Vae:interpolate from"] = { 0, 0 },
  ["Vae:interpolate steps"] = 2,
  ["Vae:interpolate to"] = { 1, 1 },
  ["cmaes.restore bytes"] = asked():dump(),
  ["competition.enter requests"] = { { count = 1, forbidden = {}, pigs = { 1, 2 }, minutes = 1, first = 4 } },
  ["competition.read path"] = write("parameters.txt", "1\n\n1,2\n1\n"),
  ["embedding.load path"] = "embedding.safetensors",
  ["fitness.load source"] = SCRIPT,
  ["games.load source"] = "science-birds",
  ["ga.operators path"] = OPERATORS,
  ["gan.load path"] = "gan.safetensors",
  ["json.decode source"] = "[1]",
  ["level.load path"] = "level.xml",
  ["level.parse xml"] = level():xml(),
  ["model.load path"] = "vae.safetensors",
  ["play.load_shots path"] = "level.xml",
  ["qd.archive axes"] = AXES,
  ["recipe.execute given"] = RECIPE,
  ["recipe.repeat_over given"] = RECIPE,
  ["report.write path"] = "out.html",
  ["sentence.codec step"] = 0.1,
  ["system.list path"] = ".",
  ["system.make_folder path"] = "out",
  ["system.read_text path"] = "level.xml",
  ["tiles.game source"] = { legend = LEGEND },
  ["tiles.load_model game"] = { legend = LEGEND },
  ["tiles.load_model path"] = "gan.safetensors",
  ["tiles.train game"] = { legend = LEGEND },
  ["vae.load path"] = "vae.safetensors",
}

local SMALL_DRAWING = { width = 64 }
local SMALL_CHART = { width = 200, height = 200 }
local SHORT_SETTLING = { time = 0.1 }

-- What each class of options holds beside its required fields. `true` stands for the field's own sample.
samples.options = {
  AgentOptions = { agent = true },
  BreederOptions = { model = true, count = 2 },
  BreedingOptions = { population = 2, generations = 1 },
  BuilderOptions = { structures = 1, verify = false },
  ChartFrame = SMALL_CHART,
  CmaMaeOptions = { mean = true, emitters = 1, batch = 4 },
  DifficultyOptions = { plays = 1 },
  DrawOptions = SMALL_DRAWING,
  EmbeddingOptions = { size = 2, epochs = 1 },
  EvolveOptions = { model = true, generations = 1, population = 4, count = 1, progress = false },
  ExecuteOptions = { folder = true, quiet = true, force = true },
  FitOptions = { attempts = 1 },
  GanOptions = TINY_GAN,
  GanTrainOptions = { iterations = 1, batch = 2 },
  GenerateOptions = { model = true, count = 1, patience = 2, progress = false },
  Nsga2Options = { objectives = { zero } },
  MapElitesOptions = { batch = 2 },
  Operators = { mutation = true },
  QdOptions = { iterations = 1, ceiling = 1 },
  SettleOptions = SHORT_SETTLING,
  SolveOptions = { attempts = 1 },
  StandsOptions = SHORT_SETTLING,
  TileSearchOptions = { generations = 1, population = 4 },
  TileTrainOptions = { game = true, iterations = 1, batch = 2, width = 1 / 64, candidates = 2 },
  VaeOptions = TINY_VAE,
  WorkersOptions = { script = true },
}

samples.callback = zero

return samples
