---A generator of tile levels: a GAN, and the game whose levels it makes.
local games = require "perch.tiles.game"
local gan = require "perch.gan"
local level = require "perch.tiles.level"
local options = require "perch.internal.options"
local random = require "perch.random"
local search = require "perch.tiles.search"
local system = require "perch.system"

local SHIPPED, BATCH, TRIES_A_LEVEL, MOST_LEVELS = "/models/zelda.safetensors", 256, 100, 10000000

---A trained generator of one game's levels.
---@class perch.TileModel
---@field game perch.TileGame
---@field network perch.Gan
local Model = {}
local metatable = { __name = "perch.TileModel", __index = Model }

---@param network perch.Gan
---@param game perch.TileGame
---@return perch.TileModel
local function new(network, game)
  local self = { network = network, game = game, latent_size = network:info().latent_size }
  self.lower, self.upper = -3, 3
  return setmetatable(self, metatable)
end

---@param path? string
---@param source? perch.TileGameSource
---@return perch.TileModel? model
---@return string? message
local function load(path, source)
  path = path or system.home .. SHIPPED
  local game, network, message = games.load(source), gan.load(path)
  if not network then
    return nil, message
  end
  local alphabet = network:info().alphabet
  if alphabet ~= game.alphabet and not source then
    local legend = {}
    for symbol in alphabet:gmatch "." do
      legend[symbol] = symbol
    end
    game = games.from_legend(legend, "tiles")
  elseif alphabet ~= game.alphabet then
    local text = "%s: the model's tiles are %q, but %s has %q"
    return nil, text:format(path, alphabet, game.name, game.alphabet)
  end
  return new(network, game)
end

local UNIQUE = { "boolean", default = true }
local DECODE_RULES = { unique = UNIQUE }

---A level for each latent vector. Each unique tile goes to its most probable cell and nowhere else, unless
---`unique` is false: then, as in the paper, every cell takes its most probable tile.
---@param latents number[][]
---@param settings? { unique?: boolean }
---@return perch.TileLevel[]
function Model:decode(latents, settings)
  local unique = options.resolve(settings, DECODE_RULES).unique and self.game.unique or nil
  local levels, columns = self.network:decode(latents, { unique = unique }), self.network:info().columns
  for index, cells in ipairs(levels) do
    levels[index] = level.new(self.game.legend, cells, columns)
  end
  return levels
end

---@class perch.TileSampleOptions
---@field seed? integer 0 by default
---@field unique? boolean as for `decode`; true by default
---@field spread? number of the latent vectors; less gives more playable but less varied levels; 1 by default
local SAMPLE_RULES = {
  seed = { "integer", default = 0 },
  unique = UNIQUE,
  spread = { "number", default = 1, min = 0, max = 100 },
}

---Gives `visit` up to `count` levels from normal latent vectors, until it returns true.
---@param self perch.TileModel
---@param count integer
---@param settings perch.TileSampleOptions
---@param visit fun(level: perch.TileLevel): boolean?
local function draw(self, count, settings, visit)
  local source, size = random.new(settings.seed), self.network:info().latent_size
  for done = 0, count - 1, BATCH do
    local latents = {}
    for index = 1, math.min(BATCH, count - done) do
      local latent = source:normals(size)
      for axis = 1, size do
        latent[axis] = latent[axis] * settings.spread
      end
      latents[index] = latent
    end
    for _, each in ipairs(self:decode(latents, { unique = settings.unique })) do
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
  return search.run(self, options.resolve(settings, search.rules))
end

---Writes the generator as a safetensors file. The game is not in it.
---@param path string
---@return true? saved
---@return string? message
function Model:save(path)
  return self.network:save(path)
end

---@param self perch.TileModel
---@return string
function metatable.__tostring(self)
  local info = self.network:info()
  return ("perch.TileModel (%s, %d x %d)"):format(self.game.name, info.rows, info.columns)
end

return { new = new, load = load }
