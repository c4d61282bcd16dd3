local driver = require "perch.search"
local games = require "perch.games"
local latent = require "perch.search.latent"
local model = require "perch.model"
local options = require "perch.internal.options"
local serial = require "perch.internal.serial"

---Evolution by a person's choice: see a few levels, pick favourites, and get the next few. At the prompt,
---`choose()` does this with pictures.
---@class perch.breeder
local breeder = {}

---A search of a model's latent space that is steered by picks. Every level on offer stands and has a pig.
---@class perch.Breeder
---@field levels perch.Level[] those on offer; the last favourites come first
---@field generation integer 1 at the start
local Breeder = {}
local metatable = { __name = "perch.Breeder", __index = Breeder }

local MOST_ROUNDS, CANDIDATES_PER_PLACE, WIDENING = 20, 3, 1.2

---The method fills `state.offer` with children of `state.parents`.
local choice = { lazy = true, start = function() end }

---A child has each coordinate from one of two parents, plus noise. With no parents it is a fresh sample.
---@param state table
---@param search perch.Search
---@return perch.Individual[]
function choice.ask(_, state, search)
  local candidates, random, source = {}, state.random, search.model
  for place = 1, CANDIDATES_PER_PLACE * (state.size - #state.offer) do
    local z = random:normals(source.latent_size)
    if #state.parents > 0 then
      local couple = { (random:pick(state.parents)), (random:pick(state.parents)) }
      for index, noise in ipairs(z) do
        local value = random:pick(couple).z[index] + state.sigma * noise
        z[index] = math.max(source.lower or -latent.BOUND, math.min(value, source.upper or latent.BOUND))
      end
    end
    candidates[place] = { z = z, values = {} }
  end
  return candidates
end

---Near points often decode to the same level, so the noise widens until there are enough new ones.
---@param state table
---@param candidates perch.Individual[]
---@param search perch.Search
function choice.tell(_, state, candidates, search)
  for _, candidate in ipairs(candidates) do
    local is_wanted = #state.offer < state.size
    for _, other in ipairs(state.offer) do
      is_wanted = is_wanted and not search.game:is_copy(candidate.level, other.level)
    end
    if is_wanted and search:examine({ candidate })[1] then
      table.insert(state.offer, candidate)
    end
  end
  state.sigma = state.sigma * WIDENING
end

---@param self perch.Breeder
---@param parents perch.Individual[]
---@return perch.Individual[] offer
local function breed(self, parents)
  local state, rounds = self.search.state, 0
  state.parents, state.offer = parents, table.move(parents, 1, #parents, 1, {})
  state.sigma, state.size = self.sigma, math.max(self.count, #parents + 1)
  while #state.offer < state.size and rounds < MOST_ROUNDS do
    self.search:step()
    rounds = rounds + 1
  end
  return state.offer[1] and state.offer or error("this model gave no level that stands and has a pig", 0)
end

---@param self perch.Breeder
---@return perch.Level[]
local function present(self)
  self.generation, self.levels = #self.offers, {}
  for index, entry in ipairs(self.offers[#self.offers]) do
    self.levels[index] = serial.duplicate(entry.level)
  end
  return self.levels
end

---@class perch.BreederOptions
---@field model? perch.ModelInterface|string a model or its path; the default one unless given
---@field count? integer levels on offer, or fewer if the model gives too few that differ; 6 by default
---@field sigma? number how far children stray from their parents; 0.3 by default
---@field seed? integer 0 by default

local RULES = {
  model = { "table|string" },
  count = { "integer", default = 6, min = 2, max = 24 },
  sigma = { "number", default = 0.3, min = 0.001, max = 10 },
  seed = { "integer", default = 0 },
}

---Starts with samples of the model.
---@param settings? perch.BreederOptions
---@return perch.Breeder
function breeder.new(settings)
  local self = setmetatable(options.resolve(settings, RULES), metatable)
  self.model = model.resolve(self.model)
  local game = games.load(self.model.game)
  self.search = driver.new(choice, {
    game = game,
    model = self.model,
    decoding = self.model.vae and { min_pigs = 1 },
    measures = {},
    penalties = game:penalties {},
    in_turn = true,
    cache = 0,
    seed = self.seed,
  })
  self.offers = { breed(self, {}) }
  present(self)
  return self
end

---Keeps the favourites, and replaces the other levels with their children.
---@param favourites integer[] places in `levels`; none gives fresh samples
---@return perch.Level[] levels
function Breeder:pick(favourites)
  if type(favourites) ~= "table" then
    error("expected a list of places such as { 1, 3 }, not " .. type(favourites), 2)
  end
  local offer, parents, picked = self.offers[#self.offers], {}, {}
  for _, place in ipairs(favourites) do
    if not offer[place] then
      error(("there is no level %s; pick from 1 to %d"):format(place, #offer), 2)
    end
    if not picked[place] then
      table.insert(parents, offer[place])
    end
    picked[place] = true
  end
  table.insert(self.offers, breed(self, parents))
  return present(self)
end

---Goes back to the levels before the last pick, if there was one.
---@return perch.Level[] levels
function Breeder:undo()
  if #self.offers > 1 then
    table.remove(self.offers)
  end
  return present(self)
end

return breeder
