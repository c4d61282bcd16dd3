---Where tile games come from: a shipped name, a script, a legend's file, a table, or some levels.
local class = require "perch.tiles.game"
local files = require "perch.files"
local folder = require "perch.tiles.folder"
local legends = require "perch.tiles.legend"
local options = require "perch.internal.options"
local origins = require "perch.internal.origins"
local script = require "perch.internal.script"
local system = require "perch.system"

local games = { with_style = class.with_style }

local SHIPPED = system.home .. "/scripts/games/"

---A game that has tiles but no rule.
---@param legend table<string, perch.Tile>
---@param name string
---@return perch.TileGame
function games.from_legend(legend, name)
  local game = class.define({ legend = legend }, name, name)
  game.is_scriptless = true
  return origins.note(game, "perch.tiles.games", "from_legend", legend, name)
end

---A game with no rule, and the legend that some levels suggest.
---@param levels perch.TileLevel[]
---@return perch.TileGame
function games.from_levels(levels)
  local legend, counts = {}, {}
  for index, each in ipairs(levels) do
    counts[index] = legends.count_symbols(each:text())
  end
  legends.complete(legend, counts)
  return games.from_legend(legend, "tiles")
end

---@param definition table
---@param where string
---@param name string
---@return perch.TileGame
local function from_script(definition, where, name)
  local game = class.define(definition, where, name)
  if #game.alphabet < 2 then
    error(where .. ": a legend needs at least two tiles", 0)
  end
  return game
end

---@param path string
---@return perch.TileGame
local function load_script(path)
  local source, definition = script.run(path)
  if type(definition) ~= "table" then
    error(path .. ": a game's script must return a table with a `legend`", 0)
  end
  local game = from_script(definition, path, folder.stem(path))
  game.is_shipped = source == system.read_text(SHIPPED .. game.name .. ".lua")
  if game.examples and not game.examples:find "^/" then
    local beside = (path:match "^.*/" or "") .. game.examples
    game.examples = system.kind(beside) and beside or system.home .. "/" .. game.examples
  end
  return origins.note(game, "perch.tiles.games", "load", path)
end

---@return table<string, string> paths by name
local function shipped_scripts()
  local paths = {}
  for _, path in ipairs(files.expand(SHIPPED, "lua") or {}) do
    paths[folder.stem(path)] = path
  end
  return paths
end

---@return perch.TileGame[]
function games.shipped()
  local all = {}
  for _, path in ipairs(files.expand(SHIPPED, "lua") or {}) do
    if (system.read_text(path) or ""):find "legend = " then
      all[#all + 1] = load_script(path)
    end
  end
  return all
end

---@param source? perch.TileGameSource
---@return perch.TileGame
function games.load(source)
  source = source == nil and "zelda" or source
  if class.is_game(source) then
    return source
  elseif type(source) == "table" then
    return from_script(source, "in the game", "game")
  elseif type(source) ~= "string" then
    error("a game is a name, a path or a table, not " .. type(source), 2)
  elseif source:lower():find "%.json$" or source:lower():find "%.txt$" then
    return games.from_legend(assert(legends.load(source)), folder.stem(source))
  elseif source:find "[./]" then
    return load_script(files.find(source))
  end
  local shipped = shipped_scripts()
  if not shipped[source] then
    error(options.unknown("game", source, shipped) .. " A game of your own is given by its path.", 0)
  end
  return load_script(shipped[source])
end

return games
