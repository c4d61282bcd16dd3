---The Science Birds half of `generate.levels`: where candidates come from, and what is wrong with them.
local builder = require "perch.builder"
local measures = require "perch.measures"
local physics = require "perch.physics"
local random = require "perch.random"

local generate = {}

-- Failing to find a win takes as long as this many other rejections.
local COST_OF_UNSOLVED = 20
local MOST_PIGS_ADDED = 100

---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]
local function sample(settings, first, count)
  local zs, candidates = {}, {}
  for index = 1, count do
    zs[index] = random.new(settings.seed, first + index - 1):normals(settings.model.latent_size)
  end
  local decoding = {
    seed = settings.seed,
    guided = settings.guided,
    temperature = settings.temperature,
    max_pigs = settings.pigs and settings.pigs[2],
    forbidden = settings.forbidden,
    mask = settings.mask,
    rules = settings.rules,
  }
  if settings.guided and settings.pigs then
    decoding.min_pigs = settings.pigs[1]
  elseif settings.guided and not settings.raw then
    decoding.min_pigs = 1
  end
  for index, level in ipairs(settings.model:decode(zs, decoding)) do
    candidates[index] = { level = level }
  end
  return candidates
end

---@param _ perch.GameInterface
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]? candidates
---@return string? cause why there can be none
function generate.propose(_, settings, first, count)
  settings.unlike = settings.unlike or measures.index()
  if not settings.model then
    return nil, "Science Birds levels come only from a model"
  end
  return sample(settings, first, count)
end

---Makes up for missing pigs where there is room, and says what is still wrong.
---@param level perch.Level
---@param settings table
---@param number integer of the candidate
---@return string? fault
local function complete(level, settings, number)
  if level:count { kind = "block" } == 0 then
    return "had no blocks"
  end
  local missing = math.max(1, settings.pigs and settings.pigs[1] or 1) - level:count { kind = "pig" }
  if missing > 0 then
    local wanted = { pigs = missing, tnt = 0, seed = random.new(settings.seed, -number):seed() }
    if settings.mask or missing > MOST_PIGS_ADDED or not builder.add_pigs(level, wanted) then
      return "had too few pigs"
    end
    builder.give_birds(level)
  end
  if settings.birds then
    level:set_birds(settings.birds)
  end
end

---@param candidates perch.Candidate[]
---@return perch.Candidate[] sound those with no fault so far
---@return perch.Level[] levels theirs
local function survivors(candidates)
  local sound, levels = {}, {}
  for _, candidate in ipairs(candidates) do
    if not candidate.fault then
      sound[#sound + 1] = candidate
      levels[#sound] = candidate.level
    end
  end
  return sound, levels
end

---@param candidates perch.Candidate[]
local function prove(candidates)
  local sound, levels = survivors(candidates)
  for index, win in ipairs(require("perch.play").make_solvable(levels)) do
    local candidate = sound[index]
    if not win then
      candidate.fault, candidate.cost = "were not solved", COST_OF_UNSOLVED
    elseif not win.steady then
      candidate.fault = "were won only by luck"
    else
      candidate.level, candidate.shots = win.level, win.shots
    end
  end
end

---Finds each candidate's first fault, from the cheapest test to the dearest.
---@param game perch.GameInterface
---@param candidates perch.Candidate[]
---@param settings table
---@param first integer
function generate.examine(game, candidates, settings, first)
  local training = settings.model and settings.model.training_index and settings.model:training_index()
  for index, candidate in ipairs(candidates) do
    candidate.fault = candidate.fault
      or complete(candidate.level, settings, first + index - 1)
      or settings.unlike:find(candidate.novel or candidate.level) and "copied another"
      or training and training:find(candidate.level) and "copied a training level"
  end
  local sound, levels = survivors(candidates)
  for index, stands in ipairs(physics.stands_all(levels, { robust = true, rules = game.rules })) do
    if not stands then
      sound[index].fault = "fell or nearly fell"
    end
  end
  if settings.solvable then
    prove(candidates)
  end
end

return generate
