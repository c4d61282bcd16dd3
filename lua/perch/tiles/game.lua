---A tile game: a legend and a playability rule.
local core = require "perch.core.tiles"
local folder = require "perch.tiles.folder"
local level = require "perch.tiles.level"
local measure = require "perch.tiles.measure"
local options = require "perch.internal.options"
local progress = require "perch.progress"
local rule = require "perch.tiles.rule"
local script = require "perch.internal.script"

local looks = {}
for _, name in ipairs(core.looks) do
  looks[name] = true
end

---@alias perch.Look "letter"|"floor"|"wall"|"earth"|"water"|"ladder"|"rope"|perch.ThingLook
---@alias perch.ThingLook "crate"|"boulder"|"target"|"door"|"key"|"gem"|"player"|"monster"

---An entry of a legend. A string alone is its name.
---@class perch.Tile
---@field name string several symbols may share one
---@field tags? string[] more names by which scripts may ask for it, such as "solid"
---@field unique? boolean a playable level has exactly one; false by default
---@field scarce? boolean a new level gets no more than an example has, however large it is; false by default
---@field look? perch.Look how it is drawn; its name if that is a look, and otherwise "letter"
---@field colour? integer 0xRRGGBB; the look's own by default
local TILE_RULES = {
  name = { "string", required = true },
  tags = { "table" },
  unique = { "boolean" },
  scarce = { "boolean" },
  look = { "string", choices = looks },
  colour = { "integer", min = 0, max = 0xffffff },
}

---Passes a level with true, or with a remark for `perch check` to print. Otherwise it gives false, a reason,
---and if it can the cells at fault, which guide searches and repairs: the fewer, the nearer to a pass.
---@alias perch.TileRule fun(level: perch.TileLevel): boolean|string, string?, perch.Place[]?

---What a game's script returns.
---@class perch.TileGameDefinition
---@field legend table<string, perch.Tile|string> by symbol, which is one printable ASCII character
---@field playable? perch.TileRule is asked once each unique tile is there once
---@field wanted? perch.TileRule what a new level must satisfy besides
---@field describe? fun(level: perch.TileLevel): table<string, number> measures of its own, for reports
---@field examples? string a folder of levels, from which its default model learns
---@field name? string the script's name by default
local GAME_RULES = {
  legend = { "table", required = true },
  playable = { "function" },
  wanted = { "function" },
  describe = { "function" },
  examples = { "string" },
  name = { "string" },
}

---A tile game. It has all of the game interface, so every command and search takes it.
---@class perch.TileGame: perch.GameInterface
---@field name string
---@field legend table<string, perch.Tile>
---@field alphabet string its symbols, in order
---@field unique string those of them that a playable level has once
local Game = { extension = "txt" }
local metatable = { __name = "perch.TileGame", __index = Game }

---Like options.resolve, with errors that say where the table is.
---@param where string
---@param given any
---@param rules table<string, perch.OptionRule>
---@return table
local function resolve(where, given, rules)
  local resolved, result = pcall(options.resolve, given, rules)
  if not resolved then
    error(where .. ": " .. script.without_own_position(result):gsub("option '", "field '"), 0)
  end
  return result
end

---@param definition perch.TileGameDefinition
---@param where string
---@param name string
---@return perch.TileGame
local function define(definition, where, name)
  definition = resolve(where, definition, GAME_RULES)
  local legend, symbols, unique = {}, {}, {}
  for symbol, given in pairs(definition.legend) do
    if type(symbol) ~= "string" or not symbol:find "^[ -~]$" then
      error(("%s: a legend's key is one ASCII character, such as [\"1\"], not %s"):format(where, symbol), 0)
    end
    local entry = type(given) == "string" and { name = given } or given
    local tile = resolve(("%s, tile '%s'"):format(where, symbol), entry, TILE_RULES)
    tile.look = tile.look or looks[tile.name] and tile.name or "letter"
    legend[symbol], symbols[#symbols + 1] = tile, symbol:byte()
  end
  table.sort(symbols)
  local alphabet = string.char(table.unpack(symbols))
  for symbol in alphabet:gmatch "." do
    if legend[symbol].unique then
      unique[#unique + 1] = symbol
    end
  end
  local self = { name = definition.name or name, legend = legend, alphabet = alphabet }
  self.unique, self.rule = table.concat(unique), definition.playable
  self.wanted, self.own_measures, self.examples = definition.wanted, definition.describe, definition.examples
  return setmetatable(self, metatable)
end

---@param self perch.TileGame
---@param cells string?
---@param columns integer|string
---@return perch.TileLevel? level
---@return string? message
local function wrap(self, cells, columns)
  if not cells then
    return nil, columns
  end
  return level.new(self.legend, cells, columns)
end

---Reads a level from text. A ragged row or an unknown tile is reported with its line and column.
---@param text string
---@param name? string stands for the source in messages
---@return perch.TileLevel? level
---@return string? message
function Game:parse(text, name)
  if type(text) ~= "string" then
    error("expected the text of a level, not " .. type(text), 2)
  end
  return wrap(self, core.read(name or "text", self.alphabet, text))
end

local warnings = setmetatable({}, { __mode = "k" })

---Reads a level from a file. Short rows are padded with the floor, which `warnings` then reports.
---@param path string
---@return perch.TileLevel? level
---@return string? message
function Game:load(path)
  local cells, columns, warning = folder.read(self, path)
  local loaded, message = wrap(self, cells, columns)
  if loaded then
    warnings[loaded] = warning
  end
  return loaded, message
end

---@param _ perch.TileGame
---@param subject perch.TileLevel
---@return string[]
local function warnings_of(_, subject)
  return { warnings[subject] }
end

---@param _ perch.TileGame
---@param paths string|string[]
---@return string[]? paths
---@return string? message
local function list(_, paths)
  local found, notes = folder.list(paths)
  if not found then
    return nil, notes
  end
  for _, note in ipairs(notes) do
    progress.warn(note)
  end
  return found
end

---Reads levels from files and folders, and prints their warnings. One unreadable level fails them all.
---@param paths string|string[]
---@return perch.TileLevel[]? levels
---@return string[]|string paths the file of each level, or the message
function Game:load_all(paths)
  local found, message = folder.list(paths)
  if not found then
    return nil, message
  end
  local levels = {}
  for index, path in ipairs(found) do
    levels[index], message = self:load(path)
    if not levels[index] then
      return nil, message
    elseif warnings[levels[index]] then
      progress.warn(warnings[levels[index]])
    end
  end
  return levels, found
end

---Whether a level can be played, and if not, why. A game with no rule asks only for its unique tiles.
---@param subject perch.TileLevel
---@return boolean playable
---@return string? reason
function Game:playable(subject)
  if not level.is_level(subject) then
    error("expected a tile level, not " .. type(subject), 2)
  end
  local fault = rule.fault(self, subject)
  if fault then
    return false, fault.reason
  end
  return true
end

---The playability and diversity of levels.
---@param levels perch.TileLevel[]
---@return perch.TileMeasures
function Game:measure(levels)
  level.check_list(levels)
  return measure.all(self, levels)
end

---@param self perch.TileGame
---@param symbols string
---@return string? symbol the first that is not in the legend
local function find_stranger(self, symbols)
  return symbols:match("[^\0" .. self.alphabet:gsub("%W", "%%%0") .. "]")
end

---@param self perch.TileGame
---@return string
function metatable.__tostring(self)
  return ("perch.TileGame (%s)"):format(self.name)
end

Game.list, Game.warnings, Game.find_stranger = list, warnings_of, find_stranger
for name, implementation in pairs(require "perch.tiles.interface") do
  Game[name] = implementation
end

---A copy of a game whose moves and repairs follow a model's examples.
---@param game perch.TileGame
---@param style userdata from perch.core.patterns
---@return perch.TileGame
local function with_style(game, style)
  local copy = { style = style }
  for name, value in pairs(game) do
    copy[name] = copy[name] or value
  end
  return setmetatable(copy, metatable)
end

---@param value any
---@return boolean
local function is_game(value)
  return getmetatable(value) == metatable
end

return { define = define, with_style = with_style, is_game = is_game }
