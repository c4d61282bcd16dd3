---What a game's levels should look like: the pattern model that guides edits, and the measures that it gives.
local model = require "perch.tiles.model"
local origins = require "perch.internal.origins"
local patterns = require "perch.core.patterns"
local rule = require "perch.tiles.rule"

local style = {}

local SAMPLES_OF_A_MODEL = 16

local default_models = setmetatable({}, { __mode = "k" })
local styles, wishes = setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "k" })

---The model that the game came with, or one that learns from the examples that its script names.
---@param game perch.TileGame
---@return perch.TileModel?
function style.default_model(game)
  if not default_models[game] and (game.style or game.examples) then
    local network = game.style or patterns.new(assert(game:load_all(game.examples)), game.unique)
    default_models[game] = origins.note(model.new(network, game), "perch.tiles.style", "default_model", game)
  end
  return default_models[game]
end

---@param game perch.TileGame
---@param settings table
---@return userdata?
local function learn(game, settings)
  local given, own = settings.model, settings.like or settings.from
  local teacher = given and given.examples and given or style.default_model(game)
  if teacher and not own then
    return teacher.network
  end
  local examples = { own }
  if teacher then
    table.move(teacher.examples, 1, #teacher.examples, #examples + 1, examples)
  elseif given and given.sample then
    table.move(given:sample(SAMPLES_OF_A_MODEL), 1, SAMPLES_OF_A_MODEL, #examples + 1, examples)
  end
  return examples[1] and patterns.new(examples, game.unique)
end

---The patterns of the model in the settings, or else of the game, with those of the user's own level.
---@param game perch.TileGame
---@param settings? table with any of `model`, `like` and `from`
---@return userdata? patterns nil if there is nothing to learn from
function style.of(game, settings)
  local key = settings or game
  if styles[key] == nil then
    styles[key] = learn(game, settings or {}) or false
  end
  return styles[key] or nil
end

---How many shapes are broken. Without a rule, a tile that is walled off counts too.
---@param game perch.TileGame
---@param known userdata patterns
---@param level perch.TileLevel
---@return integer
function style.breaks(game, known, level)
  local _, broken, cut_off = known:judge(level)
  return broken + (game.rule and 0 or cut_off)
end

---About 1 for each tile that looks out of place, or that is too many or too few.
---@param game perch.TileGame
---@param level perch.TileLevel
---@param settings? table
---@return number
function style.mess(game, level, settings)
  local known = style.of(game, settings)
  if not known then
    return 0
  end
  local unseen, broken, cut_off, unusual = known:judge(level)
  return unseen + broken + cut_off + unusual
end

---@param game perch.TileGame
---@param settings table
---@return boolean
local function sources_are_wanted(game, settings)
  local own, playable, wanted = settings.like or settings.from, 0, 0
  for _, level in ipairs(own and { own } or settings.model and settings.model.examples or {}) do
    if not game:find_stranger(level.cells) and not rule.fault(game, level) then
      playable, wanted = playable + 1, wanted + (rule.ask(game.wanted, level) and 0 or 1)
    end
  end
  return 2 * wanted >= playable
end

---What a new level must satisfy besides the rule, unless the user's own level or most examples do not.
---@param game perch.TileGame
---@param settings table
---@return perch.TileRule?
function style.wanted(game, settings)
  if wishes[settings] == nil then
    wishes[settings] = game.wanted ~= nil and sources_are_wanted(game, settings)
  end
  return wishes[settings] and game.wanted or nil
end

---Whole shapes, then the rule, then what the game wants of a new level.
---@param game perch.TileGame
---@param settings? table
---@return function[]
function style.penalties(game, settings)
  settings = settings or {}
  local known, wanted, penalties = style.of(game, settings), style.wanted(game, settings), {}
  if known and (not settings.model or settings.model.examples) then -- another model has shapes of its own
    penalties[1] = function(level)
      return style.breaks(game, known, level)
    end
  end
  penalties[#penalties + 1] = function(level)
    local fault = rule.fault(game, level)
    local shortfall = not fault and rule.ask(wanted, level)
    return fault and 1 + fault.grade or shortfall and 1 - 1 / (1 + shortfall.grade) or 0
  end
  return penalties
end

return style
