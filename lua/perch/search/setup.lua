---Loads what the options of `evolve.run` name: the game, the model, the first level and the method.
local auto = require "perch.search.auto"
local build = require "perch.search.build"
local files = require "perch.files"
local games = require "perch.games"
local latent = require "perch.search.latent"
local model = require "perch.model"
local options = require "perch.internal.options"
local script = require "perch.internal.script"

local METHODS = { latent = latent, build = build, auto = auto }

---@param settings table
---@return perch.Method
local function load_method(settings)
  local method, where = METHODS[settings.method or "latent"] or settings.method, "the method"
  if type(method) == "string" and not method:find "[./]" then
    error(options.unknown("method", method, METHODS) .. " A method of your own is given by its path.", 0)
  elseif type(method) == "string" then
    where, method = method, select(2, script.run(files.find(method), settings.parameters or {}))
  end
  if type(method) ~= "table" or not (method.start and method.ask and method.tell) then
    error(where .. ": a method is a table with the functions `start`, `ask` and `tell`", 0)
  elseif method == auto and (settings.from or not settings.model) then
    method = build
  elseif method == auto and not (settings.operators or settings.game.moves) then
    method = latent
  end
  if method == latent and (settings.lock or not settings.model) then
    error(settings.lock and "a latent search cannot lock pieces" or "a latent search needs a model", 0)
  elseif method == build or method == auto then
    build.load_edits(settings)
  end
  return method
end

---@param settings table gets its game, model and starting level
local function load_game(settings)
  settings.model = settings.model and model.resolve(settings.model)
  local game = games.load(settings.game or settings.model and settings.model.game, { rules = settings.rules })
  settings.game, settings.model = game, settings.model or game.default_model and game:default_model()
  for _, name in ipairs { "birds", "max_pieces", "solvable" } do
    if settings[name] and not game.prove then
      error(("'%s' is for Science Birds, not for %s"):format(name, game.name), 0)
    end
  end
  if settings.size and not (game.generate_options or {}).size then
    error(("the levels of %s have no 'size'"):format(game.name), 0)
  elseif settings.size then
    settings.decoding = options.merge(settings.decoding or {}, { size = settings.size })
  end
  settings.birds = settings.birds and require "perch.internal.birds"(settings.birds)
  if type(settings.from) == "string" then
    settings.from = assert(game:load(settings.from))
  end
  if settings.lock and not settings.from then
    error("'lock' needs a level to start 'from'", 0)
  elseif type(settings.lock) == "string" then
    local _, lock = script.run(files.find(settings.lock), settings.parameters or {})
    settings.lock = type(lock) == "function" and lock or error(settings.lock .. ": expected a function", 0)
  end
end

---@param settings table changed in place; `given` keeps them as they were, for other ranks to set up from
---@return perch.Method
return function(settings)
  settings.given = options.merge(settings)
  if type(settings.model) == "table" and settings.game == settings.model.game then
    settings.given.game = nil
  end
  load_game(settings)
  return load_method(settings)
end
