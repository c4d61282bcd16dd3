---A tile game: a legend and a playability rule.
local core = require "perch.core.tiles"
local files = require "perch.files"
local level = require "perch.tiles.level"
local measure = require "perch.tiles.measure"
local options = require "perch.internal.options"
local script = require "perch.internal.script"
local system = require "perch.system"

local looks = {}
for _, name in ipairs(core.looks) do
  looks[name] = true
end

---@alias perch.Look "letter"|"floor"|"wall"|"water"|"crate"|"door"|"key"|"gem"|"player"|"monster"

---An entry of a legend. A string alone is its name.
---@class perch.Tile
---@field name string several symbols may share one
---@field unique? boolean a playable level has exactly one; false by default
---@field look? perch.Look how it is drawn; its name if that is a look, and otherwise "letter"
---@field colour? integer 0xRRGGBB; the look's own by default
local TILE_RULES = {
  name = { "string", required = true },
  unique = { "boolean" },
  look = { "string", choices = looks },
  colour = { "integer", min = 0, max = 0xffffff },
}

---What a game's script returns.
---@class perch.TileGameDefinition
---@field legend table<string, perch.Tile|string> by symbol, which is one printable ASCII character
---@field playable? fun(level: perch.TileLevel): boolean, string? is asked once each unique tile is there once
---@field name? string the script's name by default
local GAME_RULES = { legend = { "table", required = true }, playable = { "function" }, name = { "string" } }

---A tile game.
---@class perch.TileGame
---@field name string
---@field legend table<string, perch.Tile>
---@field alphabet string its symbols, in order
---@field unique string those of them that a playable level has once
local Game = {}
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
  if #symbols < 2 then
    error(where .. ": a legend needs at least two tiles", 0)
  end
  table.sort(symbols)
  local alphabet = string.char(table.unpack(symbols))
  for symbol in alphabet:gmatch "." do
    unique[#unique + 1] = legend[symbol].unique and symbol or nil
  end
  local self = { name = definition.name or name, legend = legend, alphabet = alphabet }
  self.unique, self.rule = table.concat(unique), definition.playable
  return setmetatable(self, metatable)
end

---@param source string
---@return string path
local function find(source)
  if source:find "[./]" then
    return files.find(source)
  end
  local folder, shipped = system.home .. "/scripts/games/", {}
  for _, file in ipairs(system.list(folder) or {}) do
    shipped[file:match "^(.*)%.lua$" or 1] = true
  end
  if not shipped[source] then
    error(options.unknown("game", source, shipped) .. " A game of your own is given by its path.", 0)
  end
  return folder .. source .. ".lua"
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

---Reads a level from a file.
---@param path string
---@return perch.TileLevel? level
---@return string? message
function Game:load(path)
  return wrap(self, core.read(path, self.alphabet))
end

---Reads levels from files, and from the .txt files of folders. One unreadable file fails them all.
---@param paths string|string[]
---@return perch.TileLevel[]? levels
---@return string[]|string paths the file of each level, or the message
function Game:load_all(paths)
  local found, message = files.expand(paths, "txt")
  local levels = {}
  for index, path in ipairs(found or {}) do
    if not message then
      levels[index], message = self:load(path)
    end
  end
  return not message and levels or nil, message or found
end

---Whether a level can be played, and if not, why.
---@param subject perch.TileLevel
---@return boolean playable
---@return string? reason
function Game:playable(subject)
  if not level.is_level(subject) then
    error("expected a tile level, not " .. type(subject), 2)
  end
  for symbol in self.unique:gmatch "." do
    local first = subject.cells:find(symbol, 1, true)
    if not first then
      return false, ("there is no %s"):format(self.legend[symbol].name)
    elseif subject.cells:find(symbol, first + 1, true) then
      return false, ("there are %d %s tiles, not one"):format(subject:count(symbol), self.legend[symbol].name)
    end
  end
  if not self.rule then
    return true
  end
  local playable, reason = self.rule(subject)
  if playable then
    return true
  end
  return false, reason and tostring(reason) or "the game's rule refuses it"
end

---The playability and diversity of levels of one size.
---@param levels perch.TileLevel[]
---@return perch.TileMeasures
function Game:measure(levels)
  return measure(levels, level.grids_of(levels), self)
end

---@param self perch.TileGame
---@return string
function metatable.__tostring(self)
  return ("perch.TileGame (%s)"):format(self.name)
end

---@param source? perch.TileGameSource
---@return perch.TileGame
return function(source)
  source = source == nil and "zelda" or source
  if getmetatable(source) == metatable then
    return source
  elseif type(source) == "table" then
    return define(source, "in the game", "game")
  elseif type(source) ~= "string" then
    error("a game is a name, a path or a table, not " .. type(source), 2)
  end
  local path = find(source)
  local _, definition = script.run(path)
  if type(definition) ~= "table" then
    error(path .. ": a game's script must return a table with a `legend`", 0)
  end
  return define(definition, path, (path:match "[^/]*$":gsub("%.lua$", "")))
end
