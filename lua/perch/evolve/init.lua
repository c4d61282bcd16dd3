---Latent variable evolution: CMA-ES searches a model's latent space for levels that a script likes.
local cmaes = require "perch.cmaes"
local fitness = require "perch.fitness"
local hall = require "perch.evolve.hall"
local journal = require "perch.internal.journal"
local judge = require "perch.evolve.judge"
local model = require "perch.model"
local options = require "perch.internal.options"
local progress = require "perch.progress"
local random = require "perch.random"
local system = require "perch.system"

local evolve = {}

local LATENT_BOUND, MOST_VARIANCE = 3, 2

---@class perch.EvolveOptions
---@field fitness string|function|perch.Fitness a script's path, or a function; lower is better
---@field parameters? table what the script receives as `...`
---@field penalties? (string|function|perch.Fitness)[] each gives 0 for a sound level; see default_penalties
---@field model? perch.Model|string a model or its path; the shipped one by default
---@field decoding? perch.ModelDecoding guided by default
---@field space? "z"|"distribution" one vector, or the paper's variance and mean (alpha, beta); "z" by default
---@field samples? integer levels averaged for each distribution; 30 by default
---@field generations? integer 100 by default
---@field population? integer 60 by default
---@field sigma? number the first deviation; 1 by default
---@field count? integer how many levels to return; 5 by default
---@field solvable? boolean return only levels that the searching agent wins, with a fitting number of birds
---@field seed? integer the run's, or 0
---@field on_generation? fun(row: table, best: perch.Evolved?): boolean? return false to stop
---@field progress? boolean show a bar; false by default
---@field run? perch.Run gets the log and the checkpoints
---@field name? string of the log; "evolution" by default

local RULES = {
  fitness = { "string|function|perch.Fitness", required = true },
  parameters = { "table" },
  penalties = { "table" },
  model = { "perch.Model|string" },
  decoding = { "table" },
  space = { "string", default = "z", choices = { z = true, distribution = true } },
  samples = { "integer", default = 30, min = 1, max = 1000 },
  generations = { "integer", default = 100, min = 1 },
  population = { "integer", default = 60, min = 4, max = 8192 },
  sigma = { "number", default = 1, min = 1e-6, max = 100 },
  count = { "integer", default = 5, min = 1, max = 10000 },
  solvable = { "boolean", default = false },
  seed = { "integer" },
  on_generation = { "function" },
  progress = { "boolean", default = false },
  run = { "perch.Run" },
  name = { "string", default = "evolution" },
}

---@class perch.Evolution
---@field best perch.Evolved[] best first; none is penalised or copies another, so there may be too few
---@field point number[] the mean of the search at its end; for a distribution, alpha and then beta
---@field history table[] by generation: its `best`, `mean` and `deviation`, and the share `penalised`
---@field stopped string "generations", "callback", or the rule of CMA-ES that ended the search

---The penalties that apply unless others are given, in a new list: for having no pig, and for falling.
---@return string[] paths
function evolve.default_penalties()
  return { system.home .. "/scripts/penalties/pigless.lua", system.home .. "/scripts/penalties/falls.lua" }
end

---@param settings table
---@return perch.evolve.Judge
local function new_judge(settings)
  local penalties = {}
  for index, source in ipairs(settings.penalties or evolve.default_penalties()) do
    penalties[index] = fitness.load(source, { seed = settings.seed })
  end
  local objective = fitness.load(settings.fitness, { seed = settings.seed, parameters = settings.parameters })
  return judge.new(objective, penalties)
end

---@param settings table
---@return table state
local function start(settings)
  local mean, lower, upper = {}, {}, {}
  if settings.space == "distribution" then
    mean[1], lower[1], upper[1] = 1, 0, MOST_VARIANCE
  end
  for _ = 1, settings.model.latent_size do
    mean[#mean + 1], lower[#lower + 1], upper[#upper + 1] = 0, -LATENT_BOUND, LATENT_BOUND
  end
  local search = cmaes.new {
    mean = mean,
    sigma = settings.sigma,
    lower = lower,
    upper = upper,
    population = settings.population,
    seed = settings.seed,
  }
  return { generation = 0, search = search, random = random.new(settings.seed, 1), hall = {} }
end

---Every distribution of a generation gets the same noise, so that luck does not decide their ranks.
---@param points number[][] each alpha, then beta
---@param settings table
---@param generator perch.Random
---@return number[][]
local function draw_from(points, settings, generator)
  local noises, zs = {}, {}
  for index = 1, settings.samples do
    noises[index] = generator:normals(settings.model.latent_size)
  end
  for _, point in ipairs(points) do
    local deviation = math.sqrt(point[1])
    for _, noise in ipairs(noises) do
      local z = {}
      for index = 1, #noise do
        z[index] = point[index + 1] + deviation * noise[index]
      end
      zs[#zs + 1] = z
    end
  end
  return zs
end

---@param verdicts perch.evolve.Verdict[]
---@return number mean of the finite fitnesses
---@return number deviation
---@return number worst
local function spread_of(verdicts)
  local count, sum, squares, worst = 0, 0, 0, nil
  for _, verdict in ipairs(verdicts) do
    local value = verdict.fitness + 0.0
    if math.abs(value) < math.huge then
      count, sum, squares = count + 1, sum + value, squares + value * value
      worst = math.max(worst or value, value)
    end
  end
  local mean = sum / math.max(count, 1)
  return mean, math.sqrt(math.max(0, squares / math.max(count, 1) - mean * mean)), worst or 0
end

---Runs one generation. A penalised level ranks behind all others, whatever the scale of the fitness.
---@param state table
---@param settings table
---@param scorer perch.evolve.Judge
---@return table row
local function step(state, settings, scorer)
  state.generation = state.generation + 1
  local points = state.search:ask()
  local zs = settings.space == "z" and points or draw_from(points, settings, state.random)
  local verdicts = scorer:score(settings.model:decode(zs, settings.decoding), state.generation)
  local wanted = settings.space == "z" and math.max((#zs + 1) // 2, settings.count) or #zs
  local examined = scorer:examine(verdicts, wanted, state.generation)

  local mean, deviation, worst = spread_of(verdicts)
  local values, penalised, best = {}, 0, nil
  for _, index in ipairs(examined) do
    local verdict = verdicts[index]
    if verdict.penalty > 0 then
      values[index], penalised = worst + verdict.penalty * (1 + math.abs(worst)), penalised + 1
    else
      best = best or verdict.fitness
      local entry = { level = verdict.level, fitness = verdict.fitness, z = zs[index] }
      hall.offer(state.hall, settings.hall_size, entry)
    end
  end
  local each, averages = #zs // #points, {}
  for index, verdict in ipairs(verdicts) do
    local point = (index - 1) // each + 1
    averages[point] = (averages[point] or 0) + (values[index] or verdict.fitness) / each
  end
  state.search:tell(averages)
  return {
    generation = state.generation,
    best = best,
    mean = mean,
    deviation = deviation,
    penalised = penalised / #examined,
  }
end

---@param entries perch.Evolved[]
---@param count integer
---@return perch.Evolved[] winners the first that can be won
local function first_winnable(entries, count)
  local winners, tried = {}, 0
  while #winners < count and tried < #entries do
    local levels = {}
    for index = 1, math.min(count - #winners, #entries - tried) do
      levels[index] = entries[tried + index].level
    end
    for index, win in ipairs(require("perch.play").make_solvable(levels)) do
      local entry = entries[tried + index]
      if win then
        winners[#winners + 1] = { level = win.level, shots = win.shots, fitness = entry.fitness, z = entry.z }
      end
    end
    tried = tried + #levels
  end
  return winners
end

---Evolves levels. By default they stand and have a pig: the search ranks any other behind all that do.
---@param settings perch.EvolveOptions
---@return perch.Evolution
function evolve.run(settings)
  settings = options.resolve(settings, RULES)
  settings.seed = settings.seed or settings.run and settings.run.seed or 0
  settings.hall_size = 2 * settings.count + (settings.solvable and 40 or 5) -- spares, for those that drop out
  local log = journal.open(settings.run, settings.name)
  if log:finished() then
    return log:finished()
  end
  local scorer = new_judge(settings)
  settings.model = model.resolve(settings.model)
  local state = log:restore() or start(settings)
  local bar <close> =
    progress.new { label = settings.name, total = settings.generations, quiet = not settings.progress }
  while not state.stopped do
    local row = step(state, settings, scorer)
    bar:update(state.generation, state.hall[1] and ("best %.4g"):format(state.hall[1].fitness))
    local refused = settings.on_generation and settings.on_generation(row, state.hall[1]) == false
    state.stopped = refused and "callback"
      or state.generation >= settings.generations and "generations"
      or state.search:stopped()
    log:record(row, function()
      return state
    end)
  end
  bar:finish()
  return log:finish {
    best = settings.solvable and first_winnable(state.hall, settings.count)
      or table.move(state.hall, 1, settings.count, 1, {}),
    point = state.search:state().mean,
    history = log.rows,
    stopped = state.stopped,
  }
end

return evolve
