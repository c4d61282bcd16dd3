---Models of levels: a VAE over the words of a codec, which turns latent vectors into levels.
local core = require "perch.core.model"
local files = require "perch.files"
local json = require "perch.json"
local options = require "perch.internal.options"
local origins = require "perch.internal.origins"
local random = require "perch.random"
local sentence = require "perch.sentence"
local system = require "perch.system"
local vae = require "perch.vae"

---@class perch.model
---@field default string the path of the default model
---@field shipped string the path of the first release's model, which runs that began with it still use
local model = {
  default = system.home .. "/models/pieces.safetensors",
  shipped = system.home .. "/models/levels.safetensors",
}

---@class perch.Model
---@field latent_size integer
---@field codec perch.Codec
---@field temperature number at which `sample` and `generate` draw its words; above 0 only after fine-tuning
---@field vae perch.Vae the network, which works on words
---@field package remembered? string its training levels, packed
---@field package index? perch.CopyIndex of those
local Model = {}
local metatable = { __name = "perch.Model", __index = Model }

---@param self perch.Model
---@return string
function metatable.__tostring(self)
  return ("perch.Model (%d words of the %s codec, %d latent numbers)")
    :format(#self.vae:words(), self.codec.kind, self.latent_size)
end

local HOTTEST = 100

---The model around a network that `train` made, such as the one that its `on_epoch` is given.
---@param network perch.Vae
---@return perch.Model? model
---@return string? message
function model.from_vae(network)
  local notes = json.decode(network:notes())
  local known, codec = pcall(function()
    return sentence.codec(assert(notes.codec), notes.step)
  end)
  if not known then
    return nil, "this model was not trained on levels, or is from a newer Perch: it names no known codec"
  end
  if notes.levels ~= nil and not require("perch.internal.model_memory").is_sound(notes.levels, network) then
    return nil, "damaged: the training levels in its notes are not sentences of its words"
  end
  local temperature = notes.temperature or 0
  if type(temperature) ~= "number" or not (temperature >= 0 and temperature <= HOTTEST) then
    return nil, ("damaged: the temperature in its notes is not a number from 0 to %d"):format(HOTTEST)
  end
  local lexicon, message = core.lexicon(network)
  if not lexicon then
    return nil, message
  end
  local fields = { vae = network, lexicon = lexicon, codec = codec, latent_size = network:info().latent_size }
  fields.remembered, fields.temperature = notes.levels, temperature
  return origins.note(setmetatable(fields, metatable), "perch.model", "from_vae", network)
end

local LONGEST_HEADER = 100000000

---The `kind` in a model file's header, if it can be read.
---@param path string
---@return string?
local function kind_of(path)
  local file <close> = io.open(path, "rb")
  local start = file and file:read(8)
  if not start or #start < 8 then
    return nil
  end
  local length = string.unpack("<i8", start)
  if length < 0 or length > LONGEST_HEADER then
    return nil
  end
  return (file:read(length) or ""):match '"kind"%s*:%s*"([^"]*)"'
end

local MODEL_RULE = "a table with a whole `latent_size` of 1 or more and a function `decode`"

---@param given any
---@return boolean
local function is_model(given)
  if type(given) ~= "table" or type(given.latent_size) ~= "number" or type(given.decode) ~= "function" then
    return false
  end
  return math.tointeger(given.latent_size) ~= nil and given.latent_size >= 1
end

---@param path string
---@return perch.ModelInterface? model
---@return string? message
local function load_script(path)
  local script = require "perch.internal.script"
  local source, message = script.read(path)
  if not source then
    return nil, message
  end
  local _, returned = script.run(path)
  if not is_model(returned) then
    return nil, ("%s: a model's script must return %s"):format(path, MODEL_RULE)
  end
  return origins.note(returned, "perch.model", "load", path)
end

---Reads a model file of any game. A path that ends in .lua is run, and must return a model.
---@param path? string the default model if left out
---@return perch.Model|perch.ModelInterface|nil model
---@return string? message
function model.load(path)
  path = path and files.find(path) or model.default
  if path:find "%.lua$" then
    return load_script(path)
  end
  local network, message = vae.load(path)
  if not network then
    local kind = system.kind(path) == "file" and kind_of(path)
    if kind and kind ~= "perch.vae" and kind ~= "perch.embedding" then
      return require("perch.tiles").load_model(path)
    end
    return nil, message
  end
  local loaded, fault = model.from_vae(network)
  return loaded, fault and path .. ": " .. fault
end

---A model as it is, or the one at a path, or the default one. It raises an error if it cannot load it.
---@param given? perch.ModelInterface|string any table with `latent_size` and `decode` is a model
---@return perch.ModelInterface
function model.resolve(given)
  if given == nil or type(given) == "string" then
    local loaded, message = model.load(given)
    return loaded or error(message, 0)
  end
  if not is_model(given) then
    error("a model is a path, or " .. MODEL_RULE, 0)
  end
  return given
end

---@class perch.ModelOptions: perch.VaeOptions
---@field codec? perch.CodecKind|perch.Codec "rows" by default
---@field mixing? boolean set `word_drop` to 0.95 and `beta` to 0.002, so that the model joins rows of
---different levels instead of replaying them; true by default, but for the codec "pieces". False leaves the
---paper's 0.3 and 0.01
---@field on_loss? fun(index: integer, losses: string[]) hears what each level lost; by default, one warning

---@param levels any
---@param settings any
local function check_training(levels, settings)
  if type(levels) ~= "table" or settings ~= nil and type(settings) ~= "table" then
    error("expected a list of levels and a table of options", 3)
  end
end

---Trains a model from scratch. The defaults are the paper's, but for the finer codec and `mixing`.
---@param levels perch.Level[]
---@param settings? perch.ModelOptions
---@return perch.Model? model nil if training diverged
---@return perch.VaeRow[]|string history a row an epoch, or the message
function model.train(levels, settings)
  check_training(levels, settings)
  local network, history = require("perch.internal.model_training").from_scratch(levels, settings or {})
  return network and assert(model.from_vae(network)), history
end

---A copy of this model that has learnt the style of the levels. It stops when the loss on held-out levels
---stops falling, unless `epochs` is given. The model's codec must be "pieces".
---@param levels perch.Level[]
---@param settings? perch.ModelOptions any but the codec, `mixing` and the sizes
---@return perch.Model? model nil if training diverged
---@return perch.VaeRow[]|string history a row an epoch, or the message
function Model:fine_tune(levels, settings)
  check_training(levels, settings)
  return require "perch.internal.model_tuning"(self, levels, settings or {}, model.from_vae)
end

---A copy of this model whose guided samples use each word as often as these levels do. Training alone leaves
---them off: the guide refuses some pieces more than others, and decoding favours common words.
---@param levels perch.Level[]
---@return perch.Model
function Model:calibrate(levels)
  check_training(levels)
  return require "perch.internal.model_calibration"(self, levels, model.from_vae)
end

---The levels that the model was fine-tuned on, as its words give them, for finding copies.
---@return perch.CopyIndex? index nil if it was not fine-tuned
function Model:training_index()
  if not self.index and self.remembered then
    self.index = require("perch.internal.model_memory").index(self.remembered, self.vae:words())
  end
  return self.index
end

---How latent vectors become levels.
---@class perch.ModelDecoding
---@field guided? boolean take only words whose pieces would rest supported; true by default
---@field temperature? number above 0, words are sampled instead of taken greedily; 0 by default
---@field seed? integer of that sampling; 0 by default
---@field words? boolean also return each level's words; false by default
---@field top? number see perch.Guide, for this and the rest
---@field min_pigs? integer
---@field max_pigs? integer
---@field forbidden? string[]
---@field mask? fun(pieces: perch.Piece[], level: perch.Level): boolean
---@field rules? string|table

local DECODING_RULES = {
  guided = { "boolean", default = true },
  temperature = { "number", default = 0, min = 0 },
  seed = { "integer", default = 0 },
  words = { "boolean", default = false },
  top = { "number" },
  min_pigs = { "integer" },
  max_pigs = { "integer" },
  forbidden = { "table" },
  mask = { "function" },
  rules = { "string|table" },
}

---The level of each latent vector, with birds. A vector gives the same level alone or in any batch.
---@param zs number[][]
---@param settings? perch.ModelDecoding
---@return perch.Level[] levels
---@return string[][]? sentences with `words`
function Model:decode(zs, settings)
  settings = options.resolve(settings, DECODING_RULES)
  local guide = {
    supported = settings.guided,
    top = settings.top,
    min_pigs = settings.min_pigs,
    max_pigs = settings.max_pigs,
    forbidden = settings.forbidden,
    mask = settings.mask,
    rules = settings.rules,
  }
  return core.decode(self.vae, self.lexicon, zs, guide, settings.temperature, settings.seed, settings.words)
end

local COUNT_RULES = { count = { "integer", required = true, min = 0, max = 1e6 } }

---Latent vectors from the prior. Vector i depends only on the seed and i.
---@param count integer
---@param seed? integer 0 by default
---@param first? integer the number of the first; 1 by default
---@return number[][]
function Model:latents(count, seed, first)
  count = options.resolve({ count = count }, COUNT_RULES).count
  local zs = {}
  for index = 1, count do
    zs[index] = random.new(seed, (first or 1) + index - 1):normals(self.latent_size)
  end
  return zs
end

---Unchecked levels from the prior.
---@param count integer
---@param settings? perch.ModelDecoding its `seed` also picks the latent vectors, and its `temperature` is
---the model's own by default
---@return perch.Level[] levels
---@return string[][]? sentences with `words`
function Model:sample(count, settings)
  local resolved = options.resolve(settings, DECODING_RULES)
  resolved.temperature = settings and settings.temperature or self.temperature
  return self:decode(self:latents(count, resolved.seed), resolved)
end

---@class perch.ModelEncoding
---@field refine? boolean with the codec "pieces", search near the encoder's vector for one whose level covers
---the source better; true by default. It takes about 25 ms a level
---@field on_loss? fun(index: integer, losses: string[]) hears of each level that the model cannot express; by
---default, one warning

local ENCODING_RULES = { refine = { "boolean", default = true }, on_loss = { "function" } }

---The latent vector of each level. It says so when the model cannot express one.
---@param levels perch.Level[]
---@param settings? perch.ModelEncoding
---@return number[][] zs
function Model:encode(levels, settings)
  return require "perch.internal.model_encoding"(self, levels, options.resolve(settings, ENCODING_RULES))
end

---Levels along the straight line between two latent vectors or levels, both ends included.
---@param from number[]|perch.Level
---@param to number[]|perch.Level
---@param steps integer at least 2
---@param settings? perch.ModelDecoding
---@return perch.Level[] levels
---@return string[][]? sentences with `words`
function Model:interpolate(from, to, steps, settings)
  from = type(from) == "table" and from or self:encode({ from })[1]
  to = type(to) == "table" and to or self:encode({ to })[1]
  local _, zs = self.vae:interpolate(from, to, steps)
  return self:decode(zs, settings)
end

---Writes the model: one file that holds everything needed to generate.
---@param path string
---@param settings? { half?: boolean } 16-bit weights halve the size
---@return true? saved
---@return string? message
function Model:save(path, settings)
  return self.vae:save(path, settings)
end

return model
