local measures = require "perch.measures"
local model = require "perch.model"
local options = require "perch.internal.options"
local physics = require "perch.physics"
local random = require "perch.random"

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

local LATENT_BOUND = 3
local MOST_ROUNDS, CANDIDATES_PER_PLACE, WIDENING = 20, 3, 1.2

---A child has each coordinate from one of two parents, plus noise. With no parents it is a fresh sample.
---@param self perch.Breeder
---@param parents { z: number[] }[]
---@param sigma number
---@return number[] z
local function offspring(self, parents, sigma)
  local z = self.random:normals(self.model.latent_size)
  if #parents == 0 then
    return z
  end
  local couple = { (self.random:pick(parents)), (self.random:pick(parents)) }
  for index, noise in ipairs(z) do
    local value = self.random:pick(couple).z[index] + sigma * noise
    z[index] = math.max(-LATENT_BOUND, math.min(value, LATENT_BOUND))
  end
  return z
end

---@param level perch.Level
---@param offer { level: perch.Level }[]
---@return boolean
local function is_worth_showing(level, offer)
  for _, other in ipairs(offer) do
    if measures.is_copy(level, other.level) then
      return false
    end
  end
  return level:count { kind = "pig" } > 0 and physics.stands(level, { robust = true }) == true
end

---Near points often decode to the same level, so the noise widens until there are enough new ones.
---@param self perch.Breeder
---@param parents { z: number[], level: perch.Level }[]
---@return { z: number[], level: perch.Level }[] offer
local function breed(self, parents)
  local offer, sigma = table.move(parents, 1, #parents, 1, {}), self.sigma
  local size = math.max(self.count, #parents + 1)
  for _ = 1, MOST_ROUNDS do
    local zs = {}
    for index = 1, CANDIDATES_PER_PLACE * (size - #offer) do
      zs[index] = offspring(self, parents, sigma)
    end
    for index, level in ipairs(self.model:decode(zs, { min_pigs = 1 })) do
      if #offer < size and is_worth_showing(level, offer) then
        offer[#offer + 1] = { z = zs[index], level = level }
      end
    end
    if #offer == size then
      break
    end
    sigma = sigma * WIDENING
  end
  return offer[1] and offer or error("this model gave no level that stands and has a pig", 0)
end

---@param self perch.Breeder
---@return perch.Level[]
local function present(self)
  self.generation, self.levels = #self.offers, {}
  for index, entry in ipairs(self.offers[#self.offers]) do
    self.levels[index] = entry.level:copy()
  end
  return self.levels
end

---@class perch.BreederOptions
---@field model? perch.Model|string a model or its path; the shipped one by default
---@field count? integer levels on offer, or fewer if the model gives too few that differ; 6 by default
---@field sigma? number how far children stray from their parents; 0.3 by default
---@field seed? integer 0 by default

local RULES = {
  model = { "perch.Model|string" },
  count = { "integer", default = 6, min = 2, max = 24 },
  sigma = { "number", default = 0.3, min = 0.001, max = 10 },
  seed = { "integer", default = 0 },
}

---Starts with samples of the model.
---@param settings? perch.BreederOptions
---@return perch.Breeder
function breeder.new(settings)
  local self = setmetatable(options.resolve(settings, RULES), metatable)
  self.model, self.random = model.resolve(self.model), random.new(self.seed)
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
    parents[#parents + 1], picked[place] = not picked[place] and offer[place] or nil, true
  end
  table.insert(self.offers, breed(self, parents))
  return present(self)
end

---Goes back to the levels before the last pick, if there was one.
---@return perch.Level[] levels
function Breeder:undo()
  self.offers[#self.offers] = #self.offers == 1 and self.offers[1] or nil
  return present(self)
end

return breeder
