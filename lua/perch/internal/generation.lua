---The options of `generate.levels`: their rules, which go together, and loading what they name.
local games = require "perch.games"
local model = require "perch.model"
local options = require "perch.internal.options"
local progress = require "perch.progress"
local read_birds = require "perch.internal.birds"

local RULES = {
  game = { "string|table" },
  rules = { "string|table" },
  model = { "table|string" },
  count = { "integer", min = 0, max = 100000 },
  seed = { "integer", default = 0 },
  raw = { "boolean", default = false },
  like = { "string|table|userdata" },
  change = { "number", min = 0.05, max = 0.95 },
  from = { "string|table|userdata" },
  outline = { "string|table" },
  height = { "number", min = 1, max = 12 },
  size = { "table" },
  birds = { "string|table" },
  guided = { "boolean", default = true },
  temperature = { "number", min = 0 },
  pigs = { "table" },
  forbidden = { "table" },
  mask = { "function" },
  solvable = { "boolean", default = false },
  difficulty = { "string|number|table" },
  unlike = { "perch.CopyIndex" },
  seconds = { "number", default = math.huge, min = 0 },
  patience = { "integer", default = 500, min = 1 },
  progress = { "boolean", default = false },
}

local SIZE_RULES = {
  width = { "integer", required = true, min = 1 },
  height = { "integer", required = true, min = 1 },
}

-- A game honours one of these only if its `generate_options` has that key.
local OPTIONAL = {
  "like", "from", "outline", "size", "birds", "guided", "temperature", "pigs", "forbidden", "mask",
  "solvable", "difficulty", "unlike",
}

local SOURCES = { "like", "from", "outline" }

---@param settings table
---@return string? conflict
local function find_conflict(settings)
  local source
  for _, name in ipairs(SOURCES) do
    if settings[name] and source then
      return ("'%s' cannot go with '%s'"):format(source, name)
    elseif settings[name] then
      source = name
    end
  end
  local checked = source or settings.solvable and "solvable" or settings.difficulty and "difficulty"
  if settings.raw and checked then
    return ("'raw' keeps every sample, so it cannot go with '%s'"):format(checked)
  elseif settings.change and not settings.like then
    return "'change' needs 'like', the level to change"
  elseif settings.height and not settings.outline then
    return "'height' needs 'outline', the shape to build"
  end
end

---@param game perch.GameInterface
---@param given any a level or its path
---@return any level
local function read_level(game, given)
  if type(given) ~= "string" then
    return given
  end
  local level, message = game:load(given)
  for _, warning in ipairs(game:warnings(level or error(message, 0))) do
    progress.warn(warning)
  end
  return level
end

---Loads what the settings name, and refuses what their game cannot honour.
---@param settings table
---@return table settings
local function complete(settings)
  local conflict = find_conflict(settings)
  if conflict then
    error(conflict, 0)
  end
  settings.model = settings.model and model.resolve(settings.model)
  local own_game = settings.model and (settings.model.game or "science-birds")
  local game = games.load(settings.game or own_game, { rules = settings.rules })
  settings.game, settings.rules = game, game.rules
  if settings.model and settings.model.codec and game.name ~= "science-birds" then
    error(("the model makes Science Birds levels, not those of %s"):format(game.name), 0)
  end
  local honoured = game.generate_options or {}
  for _, name in ipairs(OPTIONAL) do
    if settings[name] ~= RULES[name].default and not honoured[name] then
      error(("the game %s cannot generate with '%s'"):format(game.name, name), 0)
    end
  end
  settings.like, settings.from = read_level(game, settings.like), read_level(game, settings.from)
  settings.change = settings.like and (settings.change or 0.3)
  settings.birds = settings.birds and read_birds(settings.birds)
  settings.size = settings.size and options.resolve(settings.size, SIZE_RULES)
  settings.count = settings.count or settings.outline and 1 or 10
  if not (settings.model or settings.like or settings.from or settings.outline) and game.default_model then
    settings.model = game:default_model()
  end
  return settings
end

return { rules = RULES, complete = complete }
