---The Science Birds half of `generate.levels`: where candidates come from, and what is wrong with them.
local builder = require "perch.builder"
local measures = require "perch.measures"
local physics = require "perch.physics"
local random = require "perch.random"

local generate = {}

-- Failing to find a win takes as long as this many other rejections.
local COST_OF_UNSOLVED = 20
local RESERVE_SHOTS = 4
local MOST_PIGS_ADDED, MOST_PIECES_EDITED = 100, 1000

-- Each is a module beside this one. `open` gives what its candidates share, or nil and a cause, and `make`
-- gives one. `cost` is how many samples of a model take as long. It cannot honour the options in `refuses`.
local SOURCES = {
  like = { cost = 10, refuses = { "forbidden", "mask", "temperature" } },
  from = { cost = 10, refuses = { "forbidden", "mask", "temperature" } },
  outline = { cost = 125, refuses = { "model", "mask", "temperature" } },
}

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
    temperature = settings.temperature or settings.model.temperature,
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

---@param name string of one of the SOURCES
---@param settings table
---@return any shared
---@return string? cause
local function open_source(name, settings)
  for _, option in ipairs(SOURCES[name].refuses) do
    local value = settings[option]
    if value and not (type(value) == "table" and next(value) == nil) then
      error(("'%s' cannot go with '%s'"):format(name, option), 0)
    end
  end
  if name ~= "outline" and measures.size(settings[name]) > MOST_PIECES_EDITED then
    return nil, ("it has more than %d pieces, which is too many to edit"):format(MOST_PIECES_EDITED)
  end
  return require("perch.games.science_birds." .. name).open(settings)
end

---@param name string of one of the SOURCES
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]? candidates
---@return string? cause
local function derive(name, settings, first, count)
  if not settings.source then
    local source, cause = open_source(name, settings)
    if not source then
      return nil, cause
    end
    settings.source = source
  end
  local make, candidates = require("perch.games.science_birds." .. name).make, {}
  for index = 1, count do
    local candidate, cause = make(settings.source, settings, random.new(settings.seed, first + index - 1))
    if not candidate then
      return nil, cause
    end
    candidates[index], candidate.cost = candidate, SOURCES[name].cost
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
  for name in pairs(SOURCES) do
    if settings[name] then
      return derive(name, settings, first, count)
    end
  end
  return sample(settings, first, count)
end

---@param settings table
---@return boolean
local function has_own_birds(settings)
  local own = settings.like or settings.from
  return own ~= nil and #own:birds() > 0
end

---Makes up for missing pigs where there is room, and says what is still wrong.
---@param candidate perch.Candidate
---@param settings table
---@param number integer of the candidate
---@return string? fault
local function complete(candidate, settings, number)
  local level, range = candidate.level, settings.pigs or { 1, math.huge }
  if level:count { kind = "block" } == 0 then
    return "had no blocks"
  end
  local pigs = level:count { kind = "pig" }
  local missing = math.max(math.max(1, range[1]) - pigs, math.min(candidate.new_pigs or 0, range[2] - pigs))
  if missing > 0 then
    local seed = random.new(settings.seed, -number):seed()
    local wanted = { pigs = missing, tnt = 0, seed = seed, rules = settings.rules }
    if settings.mask or missing > MOST_PIGS_ADDED or not builder.add_pigs(level, wanted) then
      return "had too few pigs"
    end
  end
  if settings.birds then
    level:set_birds(settings.birds)
  elseif (missing > 0 or #level:birds() == 0) and not has_own_birds(settings) then
    builder.give_birds(level, nil, { rules = settings.rules })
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
---@param settings table
local function prove(candidates, settings)
  local sound, levels = survivors(candidates)
  local proving = {
    rules = settings.rules,
    keep_birds = settings.birds ~= nil or has_own_birds(settings),
    reserve = RESERVE_SHOTS,
    attempts = settings.source and 5 or 1, -- a model's next sample is cheaper than another attempt
  }
  for index, win in ipairs(require("perch.play").make_solvable(levels, proving)) do
    local candidate = sound[index]
    if not win then
      candidate.fault, candidate.cost = "were not solved", math.max(COST_OF_UNSOLVED, candidate.cost or 0)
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
      or complete(candidate, settings, first + index - 1)
      or settings.unlike:find(candidate.novel or candidate.level) and "copied another"
      or training and training:find(candidate.level) and "copied a training level"
  end
  local sound, levels = survivors(candidates)
  local trial = { robust = not settings.is_frail, rules = game.rules }
  for index, stands in ipairs(physics.stands_all(levels, trial)) do
    if not stands then
      sound[index].fault = "fell or nearly fell"
    end
  end
  if settings.solvable then
    prove(candidates, settings)
  end
end

return generate
