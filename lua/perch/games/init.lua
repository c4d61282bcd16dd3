local files = require "perch.files"
local fitness = require "perch.fitness"
local options = require "perch.internal.options"
local origins = require "perch.internal.origins"
local random = require "perch.random"
local script = require "perch.internal.script"
local serial = require "perch.internal.serial"
local system = require "perch.system"

---Games: what the commands and searches need to know about a kind of level.
---@class perch.games
local games = {}

---A game is a plain table, and its functions are called with a colon. Only `save` is required. A level is
---whatever the game says: an object of Perch, or plain data.
---@class perch.GameInterface
---@field name string the script's name by default
---@field extension string of its level files; "txt" by default
---@field first_number integer of the first level that is saved in a folder; 4 by default
---@field rules? string|table the rule set that it was loaded with
---@field save fun(self, level: any, path: string): true?, string?
---@field load fun(self, path: string): any, string? gives nil and a message for a bad file
---@field list fun(self, paths: string|string[]): string[]?, string? the level files among files and folders
---@field warnings fun(self, level: any): string[] what was odd in its file
---@field draw? fun(self, levels: any, path: string, options?: table): true?, string? one level or a list
---@field describe fun(self, level: any): table<string, number> the measures for reports; none by default
---@field is_copy fun(self, level: any, original: any): boolean by default, whether they are equal
---@field penalties fun(self, settings: table): perch.Measure[] each gives 0 for a sound level
---@field check fun(self, levels: any[], options?: table): perch.Checked[] by default, from the penalties
---@field moves? fun(self, settings: table): perch.Operators|string, table? edits, or a script and parameters
---@field mess? fun(self, level: any, settings: table): number at equal fitness, `build` prefers the lower
---@field likeness? fun(self, a: any, b: any): number from 0 to 1, by which `build` keeps its results apart
---@field finish? fun(self, level: any, settings: table) completes a candidate in place, before it is judged
---@field prove? fun(self, entries: table[], count: integer, search: perch.Search): table[] for `solvable`
---@field default_model? fun(self): perch.ModelInterface?
---@field generate_options? table<string, boolean> those options of `generate.levels` that `propose` honours
---@field propose fun(self, settings: table, first: integer, count: integer): perch.Candidate[]?, string?
---@field examine fun(self, candidates: perch.Candidate[], settings: table, first: integer) sets each `fault`
---@field repair? fun(self, level: any, options?: table): { level: any, changes: table[] }?, string?
---@field train? fun(self, levels: any[], options?: table): perch.ModelInterface?, any

---A model is a plain table too.
---@class perch.ModelInterface
---@field latent_size integer
---@field lower? number the least that a latent number may be; -3 by default
---@field upper? number the most; 3 by default
---@field game? perch.GameInterface whose levels it makes; Science Birds by default
---@field decode fun(self, zs: number[][], options?: table): any[] a level for each latent vector
---@field encode? fun(self, levels: any[]): number[][]
---@field save? fun(self, path: string): true?, string?

---What `check` says of one level.
---@class perch.Checked
---@field passed? boolean
---@field text? string for people
---@field fields? table for --json
---@field error? string why there is no verdict

local SCIENCE_BIRDS = "science-birds"

local defaults = { extension = "txt", first_number = 4 }

---@param path string
---@return nil
---@return string message
function defaults:load(path)
  return nil, ("%s: the game %s has no `load`, so it cannot read levels"):format(path, self.name)
end

---@param paths string|string[]
---@return string[]? paths
---@return string? message
function defaults:list(paths)
  return files.expand(paths, self.extension)
end

---@return table
local function nothing()
  return {}
end

defaults.describe, defaults.penalties, defaults.warnings = nothing, nothing, nothing

---@param level any
---@param original any
---@return boolean
function defaults.is_copy(_, level, original)
  return serial.pack(level) == serial.pack(original)
end

---@param levels any[]
---@return perch.Checked[]
function defaults:check(levels)
  local totals, verdicts = {}, {}
  for _, source in ipairs(self:penalties {}) do
    for index, value in ipairs(fitness.load(source):evaluate(levels)) do
      totals[index] = (totals[index] or 0) + math.max(value, 0)
    end
  end
  for index = 1, #levels do
    local penalty = totals[index] or 0
    local text = penalty == 0 and "is sound" or ("has a penalty of %g"):format(penalty)
    verdicts[index] = { passed = penalty == 0, text = text, fields = { penalty = penalty } }
  end
  return verdicts
end

---@param settings table with `model` and `seed`
---@param first integer
---@param count integer
---@return perch.Candidate[]
function defaults:propose(settings, first, count)
  if not settings.model then
    error(("the game %s has no model of its own; name one"):format(self.name), 0)
  end
  local zs, candidates = {}, {}
  for index = 1, count do
    zs[index] = random.new(settings.seed, first + index - 1):normals(settings.model.latent_size)
  end
  for index, level in ipairs(settings.model:decode(zs)) do
    candidates[index] = { level = level }
  end
  return candidates
end

---@param candidates perch.Candidate[]
function defaults:examine(candidates)
  local levels = {}
  for index, candidate in ipairs(candidates) do
    levels[index] = candidate.level
  end
  for index, verdict in ipairs(self:check(levels)) do
    if not verdict.passed then
      candidates[index].fault = "failed the game's check"
    end
  end
end

---@param game table
---@param where string
---@return perch.GameInterface
local function complete(game, where)
  if type(game.save) ~= "function" then
    error(where .. ": a game needs a `legend` of tiles, or a function `save`", 0)
  end
  game.name = game.name or where:match "[^/]*$":gsub("%.lua$", "")
  for name, value in pairs(defaults) do
    if game[name] == nil then
      game[name] = value
    end
  end
  return game
end

---@param name string
---@return string path
local function find_shipped(name)
  local folder, shipped = system.home .. "/scripts/games/", { [SCIENCE_BIRDS] = true }
  for _, file in ipairs(system.list(folder) or {}) do
    shipped[file:match "^(.*)%.lua$" or SCIENCE_BIRDS] = true
  end
  if not shipped[name] then
    error(options.unknown("game", name, shipped) .. " A game of your own is given by its path.", 0)
  end
  return folder .. name .. ".lua"
end

---@param source string|table
---@return table game
---@return string where
local function read(source)
  if type(source) == "table" then
    local is_definition = source.legend and not getmetatable(source)
    return is_definition and require("perch.tiles").game(source) or source, "game"
  end
  local path = source:find "[./]" and files.find(source) or find_shipped(source)
  if path:find "%.lua$" then
    local _, game = script.run(path)
    if type(game) ~= "table" then
      error(path .. ": a game's script must return a table", 0)
    elseif not game.legend then
      return game, path
    end
  end
  return require("perch.tiles").game(source), path
end

local RULES = { rules = { "string|table" } }

---Gives a game, with defaults for the functions that it leaves out.
---@param source? string|table a shipped name, a file, or a game's table; "science-birds" by default
---@param settings? { rules?: string|table } a rule set, for Science Birds
---@return perch.GameInterface
function games.load(source, settings)
  local rules = options.resolve(settings, RULES).rules
  if source == nil or source == SCIENCE_BIRDS then
    local game = complete(require "perch.games.science_birds"(rules), SCIENCE_BIRDS)
    return origins.note(game, "perch.games", "load", SCIENCE_BIRDS, { rules = rules })
  elseif type(source) ~= "string" and type(source) ~= "table" then
    error("a game is a name, a path or a table, not " .. type(source), 2)
  end
  local game = complete(read(source))
  if rules and rules ~= game.rules then
    if game.name ~= SCIENCE_BIRDS then
      error(("rule sets are for Science Birds, not for %s"):format(game.name), 0)
    end
    return games.load(SCIENCE_BIRDS, settings)
  end
  return type(source) == "string" and origins.note(game, "perch.games", "load", source) or game
end

return games
