---Finds the tile game of some level files, when no script is named.
local files = require "perch.files"
local folder = require "perch.tiles.folder"
local games = require "perch.tiles.games"
local legend = require "perch.tiles.legend"
local progress = require "perch.progress"
local system = require "perch.system"

-- Levels with no legend are taken for a shipped game only if they use this many of its symbols, and no other.
local TELLING_SYMBOLS = 5
local LEAST_COVERED, MOST_SEARCHED = 2 / 3, 200

---@param path string
---@return boolean
local function holds_tiles(path)
  if system.kind(path) == "folder" then
    return not files.expand(path, "xml") and files.expand(path, "txt") ~= nil
  end
  local text = not path:lower():find "%.xml$" and system.read_text(path)
  if not text or text:find "^%s*<[?!%a]" then
    return false
  end
  local first, second = text:match "^([^\n]+)\n([^\n]+)"
  return path:lower():find "%.txt$" ~= nil or first ~= nil and #first == #second
end

---@param counts table<string, integer>[]
---@param tiles table<string, perch.Tile>
---@return number share of the levels' symbols that are in the legend
---@return integer symbols
local function coverage(counts, tiles)
  local seen, known, all = {}, 0, 0
  for _, level in ipairs(counts) do
    for symbol in pairs(level) do
      if not seen[symbol] then
        seen[symbol], all, known = true, all + 1, known + (tiles[symbol] and 1 or 0)
      end
    end
  end
  return known / math.max(all, 1), all
end

---The legend beside a level that fits the levels best. GVGAI names a level after its rules, and the VGLC
---keeps its legend above a folder "Processed".
---@param level_path string
---@param counts table<string, integer>[]
---@return string? path
---@return table<string, perch.Tile>? tiles
local function legend_beside(level_path, counts)
  local place = level_path:match "^(.*)/" or "."
  local candidates = files.expand(place, "json") or {}
  if place:find "Processed/*$" then
    candidates = files.expand(place .. "/..", "json") or candidates
  end
  local namesake = ("%s/%s.txt"):format(place, folder.stem(level_path):gsub("_lvl%d+$", ""))
  table.insert(candidates, 1, namesake)
  local texts = files.expand(place, "txt") or {}
  table.move(texts, 1, math.min(#texts, MOST_SEARCHED), #candidates + 1, candidates)
  local best_path, best_tiles, most = nil, nil, 0
  for _, path in ipairs(candidates) do
    local tiles, fault = legend.load(path)
    local covered = tiles and coverage(counts, tiles) or 0
    if not tiles and path:find "%.json$" and (system.read_text(path) or ""):find '^%s*{%s*"tiles"' then
      progress.warn(fault .. "; this legend is not used")
    end
    if tiles and path == namesake then
      return path, tiles
    elseif covered >= LEAST_COVERED and covered > most then
      best_path, best_tiles, most = path, tiles, covered
    end
  end
  return best_path, best_tiles
end

---@param name string
---@return string
local function letters_of(name)
  return (name:lower():gsub("%A", ""))
end

---A few files with a mistyped tile must not hide what game the rest are of.
---@param counts table<string, integer>[]
---@param game perch.TileGame
---@return integer? symbols that they use, if most of the levels have only the game's tiles
local function symbols_if_most_fit(counts, game)
  local fitting = {}
  for _, level in ipairs(counts) do
    if coverage({ level }, game.legend) == 1 then
      fitting[#fitting + 1] = level
    end
  end
  return #fitting > #counts / 2 and select(2, coverage(fitting, game.legend)) or nil
end

---The one shipped game that the levels fit, by their symbols and by the name of their legend or their file.
---@param level_path string
---@param legend_path? string
---@param counts table<string, integer>[]
---@return perch.TileGame?
local function recognise(level_path, legend_path, counts)
  local named = legend_path and folder.stem(legend_path) or folder.stem(level_path):gsub("_lvl%d+$", "")
  local fitting = {}
  for _, game in ipairs(games.shipped()) do
    local symbols = symbols_if_most_fit(counts, game)
    if symbols and letters_of(named) == letters_of(game.name) then
      return game
    elseif symbols and symbols >= TELLING_SYMBOLS and not legend_path then
      fitting[#fitting + 1] = game
    end
  end
  return #fitting == 1 and fitting[1] or nil
end

---@param path string of the legend
---@param tiles table<string, perch.Tile>
---@param counts table<string, integer>[]
local function warn_of_strangers(path, tiles, counts)
  local strangers = {}
  for byte = ("!"):byte(), ("~"):byte() do
    local symbol = string.char(byte)
    for _, level in ipairs(counts) do
      if level[symbol] and not tiles[symbol] then
        strangers[#strangers + 1] = symbol
        break
      end
    end
  end
  if #strangers > 0 then
    progress.warn(("%s lacks tiles that the levels have: %s"):format(path, table.concat(strangers, " ")))
  end
end

---@param paths string[] level files and folders
---@param given? string a JSON legend or a GVGAI rules file
---@return perch.TileGame? game nil if these are not tile levels
return function(paths, given)
  local wanted = {}
  for _, path in ipairs(paths) do
    if holds_tiles(path) then
      wanted[#wanted + 1] = path
    elseif #wanted == 0 and not given and system.kind(path) then
      return nil
    end
  end
  if #wanted == 0 and not given then
    return nil
  end
  local found, counts = folder.list(wanted) or {}, {}
  for _, path in ipairs(found) do
    local text = system.read_text(path) or ""
    if text:find "%S" and not legend.is_rules(text) then
      counts[#counts + 1] = legend.count_symbols(text)
    end
  end
  local path, tiles, shipped = given, nil, nil
  if given then
    tiles = assert(legend.load(given))
  elseif found[1] then
    path, tiles = legend_beside(found[1], counts)
    shipped = recognise(found[1], path, counts)
  end
  if shipped then
    shipped.is_guessed = true
    return shipped
  elseif tiles then
    warn_of_strangers(path, tiles, counts)
  end
  tiles = tiles or {}
  legend.complete(tiles, counts)
  return games.from_legend(tiles, path and folder.stem(path) or "tiles")
end
