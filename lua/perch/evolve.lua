local ambient = require "perch.internal.ambient"
local driver = require "perch.search"
local fitness = require "perch.fitness"
local hall = require "perch.search.hall"
local model = require "perch.model"
local options = require "perch.internal.options"
local population = require "perch.search.population"
local serial = require "perch.internal.serial"
local set_up = require "perch.search.setup"
local system = require "perch.system"

---Finds levels that a fitness script likes, in a model's latent space or by editing their pieces.
---@class perch.evolve
local evolve = {}

---A way of searching is a plain table, and its functions are called with a colon. `state` is saved in
---checkpoints, so it holds only plain data and levels; it comes with `random` and `generation`.
---@class perch.Method
---@field start fun(self, state: table, search: perch.Search)
---@field ask fun(self, state: table, search: perch.Search): table[] candidates, each with a `level` or a `z`
---@field tell fun(self, state: table, candidates: perch.Individual[], search: perch.Search): table?, string?
---hears each `penalty` and, where that is 0, `fitness`. It may give a row of the log, and a reason to stop
---@field lazy? boolean every candidate gets a fitness, and a penalty only through `search:examine`
---@field finish? fun(self, state: table, search: perch.Search): perch.Individual[]? its preferred results

---What a method is given.
---@class perch.Search
---@field game perch.GameInterface
---@field model? perch.ModelInterface
---@field settings table the options of `evolve.run`
---@field examine fun(self, candidates: perch.Individual[], wanted?: integer): perch.Individual[] takes
---penalties, in order, until so many are sound, and gives those
---@field edit fun(self, requests: { level?: any, count?: integer, donor?: any }[]): (table|false)[] for each,
---a candidate with `count` edits of a copy of `level`, or false if none found a place; with none, a new level

---@class perch.EvolveOptions
---@field fitness string|function|perch.Fitness lower is better; several numbers are several objectives
---@field parameters? table what the scripts receive as `...`
---@field method? string|perch.Method "latent" (the default), "build", "auto", or a script that returns one
---@field game? string|perch.GameInterface that of the model, or Science Birds
---@field rules? string|table the rule set, also for the scripts' own calls
---@field model? perch.ModelInterface|string a model or its path; the game's by default
---@field penalties? (string|function|perch.Fitness)[] each gives 0 for a sound level; they replace the game's
---@field extra_penalties? (string|function|perch.Fitness)[] these come after them
---@field from? any a level to start from, or its path
---@field lock? string|fun(piece: perch.Piece, index: integer): boolean the pieces of `from` that must stay
---@field operators? perch.Operators|string the edits of `build`; the game's by default
---@field max_pieces? integer movable ones, for the game's penalties and edits; 150 by default
---@field birds? string|string[] the birds of every level, such as "red,black"
---@field size? { width: integer, height: integer } of a tile level; like the examples' by default
---@field decoding? perch.ModelDecoding guided by default
---@field space? "z"|"distribution" one vector, or the paper's variance and mean (alpha, beta); "z" by default
---@field samples? integer levels averaged for each distribution; 30 by default
---@field generations? integer 100 by default; `build` and `auto` then go on while that is cheap and pays
---@field target? number stop when a sound level has this fitness or less
---@field population? integer candidates a generation; 60 by default
---@field sigma? number the first deviation; 1 by default
---@field count? integer how many levels to return; 5 by default, or up to 20 of a front
---@field solvable? boolean return only levels that the searching agent wins, with a fitting number of birds
---@field seed? integer the run's, or 0
---@field on_generation? fun(row: table, best: perch.Evolved?): boolean? return false to stop
---@field progress? boolean show a bar; false by default
---@field run? perch.Run gets the log and the checkpoints
---@field name? string of the log; "evolution" by default

local RULES = {
  fitness = { "string|function|perch.Fitness", required = true },
  parameters = { "table" },
  method = { "string|table", default = "latent" },
  game = { "string|table" },
  rules = { "string|table" },
  model = { "table|string" },
  penalties = { "table" },
  extra_penalties = { "table", default = {} },
  from = { "any" },
  lock = { "string|function" },
  operators = { "table|string" },
  max_pieces = { "integer", min = 1, max = 10000 },
  birds = { "string|table" },
  size = { "table" },
  decoding = { "table" },
  space = { "string", default = "z", choices = { z = true, distribution = true } },
  samples = { "integer", default = 30, min = 1, max = 1000 },
  generations = { "integer", min = 1 },
  target = { "number" },
  population = { "integer", default = 60, min = 4, max = 8192 },
  sigma = { "number", default = 1, min = 1e-6, max = 100 },
  count = { "integer", min = 1, max = 10000 },
  solvable = { "boolean", default = false },
  seed = { "integer" },
  on_generation = { "function" },
  progress = { "boolean", default = false },
  run = { "perch.Run" },
  name = { "string", default = "evolution" },
}

---@class perch.Evolved
---@field level any
---@field fitness number of the level as it is returned
---@field values number[] every objective
---@field z? number[] the latent vector that decodes to it, unless it was edited
---@field shots? table[] with `solvable`, shots that win it
---@field reserve? table[] shots for its spare birds, should those miss on another solver

---@class perch.Evolution
---@field best perch.Evolved[] best first; none is penalised or copies another, so there may be too few
---@field problem? string why there is none
---@field point? number[] the mean of the latent search at its end; for a distribution, alpha and then beta
---@field history table[] by generation: its `best`; in a latent search also `mean`, `deviation`, `penalised`
---@field stopped string "generations", "target", "no_change", "callback", or the method's own reason

local USUAL_COUNT, USUAL_FRONT, CACHE = 5, 20, 8192

---Science Birds' penalties, in a new list: for having no pig, for falling, and for passing the limits.
---@return string[] paths
function evolve.default_penalties()
  local folder = system.home .. "/scripts/penalties/"
  return { folder .. "pigless.lua", folder .. "falls.lua", folder .. "limits.lua" }
end

---Completes the settings for the driver.
---@param settings table
---@param saved? table
---@return perch.Method
local function prepare(settings, saved)
  if saved and (saved.is_format_1 or not saved.cache) then -- it goes on with the defaults that it began with
    saved.is_format_1, settings.model = true, settings.model or model.shipped
    settings.penalties = settings.penalties or { table.unpack(evolve.default_penalties(), 1, 2) }
  end
  local method = set_up(settings)
  local game, sources = settings.game, {}
  for _, list in ipairs { settings.penalties or game:penalties(settings), settings.extra_penalties } do
    table.move(list, 1, #list, #sources + 1, sources)
  end
  for index, source in ipairs(sources) do
    sources[index] = fitness.load(source, { seed = settings.seed })
  end
  settings.measures =
    { fitness.load(settings.fitness, { seed = settings.seed, parameters = settings.parameters }) }
  settings.penalties, settings.in_turn, settings.cache = sources, true, CACHE
  settings.several = not (saved and saved.is_format_1)
  if not settings.generations and method.defaults then
    settings.effort, settings.patience = method.defaults.effort, method.defaults.patience
  end
  settings.front, settings.count = settings.count or USUAL_FRONT, settings.count or USUAL_COUNT
  settings.generations = settings.generations or 100
  settings.hall = {
    size = 2 * settings.count + (settings.solvable and 40 or 5), -- spares, for those that drop out
    front = math.max(2 * USUAL_FRONT, settings.front),
    alike = function(a, b)
      if settings.from then -- they all resemble it
        return serial.pack(a) == serial.pack(b)
      end
      return game:is_copy(a, b) or game:is_copy(b, a)
    end,
  }
  settings.on_row = settings.on_generation and function(row, state)
    return settings.on_generation(row, state.hall[1])
  end
  return method
end

---@param best? perch.Individual
---@param settings table
---@return string
local function explain_nothing(best, settings)
  if not best or best.penalty == 0 then
    return "the fitness gave no sound level a finite number"
  end
  local nearest = settings.penalties[#settings.penalties + 2 - math.ceil(best.penalty)] or {}
  local name = nearest.path and "the penalty " .. nearest.path:match "[^/]*$" or "a penalty"
  return "no level was sound: the nearest failed " .. name
end

---The levels that the method prefers come first, and those of the hall make up the number.
---@param state table
---@param search perch.Search
---@return perch.Evolution
local function conclude(state, search)
  local settings, method, entries = search.settings, search.method, {}
  for _, entry in ipairs(method.finish and method:finish(state, search) or {}) do
    hall.offer(entries, entry, settings.hall)
  end
  local count, is_front = settings.count, hall.is_front(state.hall)
  if is_front then
    entries, count = hall.trim(state.hall, settings.front), settings.front
  else
    hall.append(entries, state.hall, settings.hall)
  end
  local result = { best = {}, point = state.search and state.search:state().mean, stopped = state.stopped }
  if #entries == 0 then
    result.problem = explain_nothing(state.best, settings)
  elseif settings.solvable then
    entries = search.game:prove(entries, count, search)
    result.problem = #entries == 0 and "the agent won none of the best levels" or nil
  end
  for index, entry in ipairs(population.by_fitness(table.move(entries, 1, count, 1, {}))) do
    local values = entry.values or { entry.fitness }
    local best = { level = entry.level, fitness = values[1], values = values, z = entry.z }
    result.best[index], best.shots, best.reserve = best, entry.shots, entry.reserve
  end
  return result
end

---Evolves levels. Any that has a penalty ranks behind all that have none, and is never returned. By default a
---Science Birds level stands, has a pig and at most 150 movable pieces, and lies in view and in range.
---@param settings perch.EvolveOptions
---@return perch.Evolution
function evolve.run(settings)
  settings = options.resolve(settings, RULES)
  local game = type(settings.game) == "table" and settings.game or {}
  local _ <close> = ambient.use_rules(settings.rules or game.rules)
  return driver.run(settings, function(saved)
    return prepare(settings, saved)
  end, conclude)
end

return evolve
