---A generator of tile levels, and the game whose levels it makes.
local games = require "perch.tiles.games"
local gan = require "perch.gan"
local json = require "perch.json"
local level = require "perch.tiles.level"
local options = require "perch.internal.options"
local origins = require "perch.internal.origins"
local patterns = require "perch.core.patterns"
local progress = require "perch.progress"
local random = require "perch.random"
local system = require "perch.system"

local SHIPPED, TRIES_A_LEVEL, MOST_LEVELS = "/models/zelda.safetensors", 100, 10000000
local GAN_BATCH, PATTERN_BATCH = 256, 32

---A trained generator of one game's levels. It has the model interface, but for `encode`.
---@class perch.TileModel: perch.ModelInterface
---@field game perch.TileGame
---@field network perch.Gan for a pattern model, an object with only `info`, `decode` and `save`
---@field examples? perch.TileLevel[] those of a pattern model
local Model = {}
local metatable = { __name = "perch.TileModel", __index = Model }

---@param legend table<string, perch.Tile>
---@param grids string[]
---@param columns integer[]|integer
---@return perch.TileLevel[]
local function levels_of(legend, grids, columns)
  local levels = {}
  for index, cells in ipairs(grids) do
    levels[index] = level.new(legend, cells, type(columns) == "table" and columns[index] or columns)
  end
  return levels
end

---@param network perch.Gan|userdata
---@param game perch.TileGame
---@return perch.TileModel
local function new(network, game)
  local self = { network = network, game = game, latent_size = network:info().latent_size }
  self.lower, self.upper = -3, 3
  if network.examples then
    self.game, self.examples = games.with_style(game, network), levels_of(game.legend, network:examples())
  end
  return setmetatable(self, metatable)
end

---The GAN's reader names the kind of any other model that it is given.
---@param path string
---@return perch.Gan|userdata|nil network
---@return string? notes or the message
local function read(path)
  local network, message = gan.load(path)
  if network then
    return network, network:info().notes
  elseif message:find("a perch.patterns model", 1, true) then
    return patterns.load(path)
  end
  return nil, message
end

---The game that a file's notes describe. A file of release 0.1 has none, so its tiles must tell.
---@param path string
---@param notes? string
---@param alphabet string
---@return perch.TileGame
local function game_in(path, notes, alphabet)
  if not notes or notes == "" then
    local zelda, legend = games.load "zelda", {}
    for symbol in alphabet:gmatch "." do
      legend[symbol] = symbol
    end
    return alphabet == zelda.alphabet and zelda or games.from_legend(legend, "tiles")
  end
  local stored = json.decode(notes)
  if type(stored) ~= "table" or type(stored.game) ~= "string" or type(stored.legend) ~= "table" then
    error("damaged: its notes describe no game", 0)
  end
  for _, game in ipairs(stored.shipped and games.shipped() or {}) do
    if game.name == stored.game then
      return game
    end
  end
  local game = games.from_legend(stored.legend, stored.game)
  if stored.has_rule then
    progress.warn(("%s: a model holds no rule, so that of %s needs --game"):format(path, game.name))
  end
  return game
end

---@param path? string
---@param source? perch.TileGameSource
---@return perch.TileModel? model
---@return string? message
local function load(path, source)
  path = path or system.home .. SHIPPED
  local game, network, notes = source and games.load(source), read(path)
  if not network then
    return nil, notes
  end
  local alphabet = network:info().alphabet
  if not game then
    local is_sound, found = pcall(game_in, path, notes, alphabet)
    if not is_sound then
      return nil, ("%s: %s"):format(path, found)
    end
    game = found
  end
  if game:find_stranger(alphabet) then
    local text = "%s: the model's tiles are %q, but %s has %q"
    return nil, text:format(path, alphabet, game.name, game.alphabet)
  end
  return origins.note(new(network, game), "perch.tiles.model", "load", path, source)
end

local UNIQUE = { "boolean", default = true }
local DECODE_RULES = { unique = UNIQUE, size = { "table" } }
local SIZE_RULES = {
  width = { "integer", required = true, min = 1 },
  height = { "integer", required = true, min = 1 },
}

---A level for each latent vector. A pattern model makes any `size`, by default that of one of its examples.
---A GAN puts each unique tile in its most probable cell and nowhere else, unless `unique` is false: then
---every cell takes its most probable tile, as Takata et al. do.
---@param latents number[][]
---@param settings? { unique?: boolean, size?: { width: integer, height: integer } }
---@return perch.TileLevel[]
function Model:decode(latents, settings)
  settings = options.resolve(settings, DECODE_RULES)
  local size = settings.size and options.resolve(settings.size, SIZE_RULES)
  if self.examples then
    local shape = size and { rows = size.height, columns = size.width }
    return levels_of(self.game.legend, self.network:decode(latents, shape))
  end
  local info = self.network:info()
  if size and (size.width ~= info.columns or size.height ~= info.rows) then
    error(("a GAN makes only the size that it learnt, %dx%d"):format(info.columns, info.rows), 0)
  end
  local grids = self.network:decode(latents, { unique = settings.unique and self.game.unique or nil })
  return levels_of(self.game.legend, grids, info.columns)
end

---@class perch.TileSampleOptions
---@field seed? integer 0 by default
---@field unique? boolean as for `decode`; true by default
---@field size? { width: integer, height: integer } as for `decode`
---@field spread? number of the latent vectors; less gives more playable but less varied levels; 1 by default
local SAMPLE_RULES = {
  seed = { "integer", default = 0 },
  unique = UNIQUE,
  size = { "table" },
  spread = { "number", default = 1, min = 0, max = 100 },
}

---Gives `visit` up to `count` levels from normal latent vectors, until it returns true.
---@param self perch.TileModel
---@param count integer
---@param settings perch.TileSampleOptions
---@param visit fun(level: perch.TileLevel): boolean?
local function draw(self, count, settings, visit)
  local source, size = random.new(settings.seed), self.latent_size
  local batch = self.examples and PATTERN_BATCH or GAN_BATCH
  for done = 0, count - 1, batch do
    local latents = {}
    for index = 1, math.min(batch, count - done) do
      local latent = source:normals(size)
      for axis = 1, size do
        latent[axis] = latent[axis] * settings.spread
      end
      latents[index] = latent
    end
    for _, each in ipairs(self:decode(latents, { unique = settings.unique, size = settings.size })) do
      if visit(each) then
        return
      end
    end
  end
end

---@param count any
---@return integer
local function check_count(count)
  local whole = math.type(count) and math.tointeger(count)
  if not whole or whole < 0 or whole > MOST_LEVELS then
    error(("expected a number of levels from 0 to %d, not %s"):format(MOST_LEVELS, count), 3)
  end
  return whole
end

---Random levels as they come, playable or not.
---@param count integer
---@param settings? perch.TileSampleOptions
---@return perch.TileLevel[]
function Model:sample(count, settings)
  local levels = {}
  draw(self, check_count(count), options.resolve(settings, SAMPLE_RULES), function(each)
    levels[#levels + 1] = each
  end)
  return levels
end

---Random levels that are all playable and all different. It gives up after 100 tries a level.
---@param count integer
---@param settings? perch.TileSampleOptions
---@return perch.TileLevel[]? levels
---@return string? message
function Model:generate(count, settings)
  local levels, seen, tries, last_reason = {}, {}, check_count(count) * TRIES_A_LEVEL, nil
  draw(self, tries, options.resolve(settings, SAMPLE_RULES), function(each)
    local is_wanted, reason = false, "it repeats an earlier one"
    if not seen[each.cells] then
      is_wanted, reason = self.game:playable(each)
    end
    if is_wanted then
      levels[#levels + 1], seen[each.cells] = each, true
    end
    last_reason = reason or last_reason
    return #levels == count
  end)
  if #levels < count then
    local text = "%d tries gave only %d of %d playable, distinct levels; the last was refused because %s"
    return nil, text:format(tries, #levels, count, last_reason)
  end
  return levels
end

---Searches the latent space with CMA-ES for the level of the lowest fitness.
---@param settings perch.TileSearchOptions
---@return perch.TileSearchResult
function Model:search(settings)
  local search = require "perch.tiles.search"
  return search.run(self, options.resolve(settings, search.rules))
end

---Writes the generator as a safetensors file. It holds the game's legend and name, but not its rule.
---@param path string
---@return true? saved
---@return string? message
function Model:save(path)
  local game = self.game
  local notes = { game = game.name, legend = game.legend, shipped = game.is_shipped }
  notes.has_rule = game.rule ~= nil
  return self.network:save(path, json.encode(notes))
end

---@param self perch.TileModel
---@return string
function metatable.__tostring(self)
  local info = self.network:info()
  return ("perch.TileModel (%s, %d x %d)"):format(self.game.name, info.rows, info.columns)
end

return { new = new, load = load }
