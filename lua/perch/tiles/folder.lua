---Tile levels as collections hold them: among other files, and with rows of uneven length.
local core = require "perch.core.tiles"
local files = require "perch.files"
local legend = require "perch.tiles.legend"
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local folder = {}

local MOST_NAMED, MOST_CELLS = 8, 1 << 24
local DOCUMENTS = { "^readme", "^licen[cs]e", "^copying", "^changelog", "^notes?%.", "^credits", "^authors" }

---A file's name without its folder and extension.
---@param path string
---@return string
function folder.stem(path)
  return (path:match "[^/]*$":gsub("%.%w+$", ""))
end

---Prose is mostly words of varied letters between spaces, in lines of uneven length.
---@param text string
---@return boolean
local function is_prose(text)
  local widths, lines, distinct = {}, 0, 0
  for line in text:gmatch "[^\n]+" do
    lines, distinct = lines + 1, distinct + (widths[#line] and 0 or 1)
    widths[#line] = true
  end
  if not text:find "%a %a" or lines > 1 and distinct <= lines / 2 then
    return false
  end
  local letters, all = 0, 0
  for word in text:gmatch "%S+" do
    all = all + #word
    if word:find "^%p?%a%a+%p*$" and word:find "[aeiouyAEIOUY]" and not word:find "(.)%1%1" then
      letters = letters + #word
    end
  end
  return letters > all / 2
end

---@param path string of a .txt file in a folder
---@return boolean
local function is_level_file(path)
  local name = path:match "[^/]*$":lower()
  for _, pattern in ipairs(DOCUMENTS) do
    if name:find(pattern) then
      return false
    end
  end
  local text = system.read_text(path) or "" -- a file that cannot be read is reported when it is loaded
  return not legend.is_rules(text) and not is_prose(text)
end

---@param path string of a folder
---@param levels table<string, boolean> by name
---@return string? note that names its other files
local function name_the_rest(path, levels)
  local names = {}
  for _, name in ipairs(system.list(path) or {}) do
    if name == "run.json" then
      return nil -- the rest is the report of a run
    elseif not levels[name] and not name:find "^%." and system.kind(path .. "/" .. name) == "file" then
      names[#names + 1] = name
    end
  end
  if #names == 0 then
    return nil
  end
  table.sort(names, ordered.is_before)
  local shown = table.concat(names, ", ", 1, math.min(#names, MOST_NAMED))
  local more = #names > MOST_NAMED and (" and %d more"):format(#names - MOST_NAMED) or ""
  return ("%s: skipped what is not a level: %s%s"):format(path, shown, more)
end

---Replaces each folder among the paths with its level files.
---@param paths string|string[]
---@return string[]? paths
---@return string[]|string notes on the files that were skipped, or the message
function folder.list(paths)
  local found, notes = {}, {}
  for _, path in ipairs(type(paths) == "table" and paths or { paths }) do
    local inside, message = files.expand(path, "txt")
    if not inside then
      return nil, message
    elseif system.kind(path) ~= "folder" then
      found[#found + 1] = path
    else
      local levels = {}
      for _, file in ipairs(inside) do
        if is_level_file(file) then
          found[#found + 1], levels[file:match "[^/]*$"] = file, true
        end
      end
      if not next(levels) then
        return nil, path .. ": none of the folder's .txt files is a level"
      end
      notes[#notes + 1] = name_the_rest(path, levels)
    end
  end
  return found, notes
end

---The game's floor, or else the level's commonest tile.
---@param game perch.TileGame
---@param text string
---@return string symbol
local function filler_of(game, text)
  local counts, filler, most = legend.count_symbols(text), nil, -1
  for symbol in game.alphabet:gmatch "." do
    local count = (counts[symbol] or 0) + (game.legend[symbol].look == "floor" and MOST_CELLS or 0)
    if count > most then
      filler, most = symbol, count
    end
  end
  return game.legend[" "] and " " or filler
end

---@param text string
---@param filler string
---@param path string
---@return string? text with rows of one length
---@return string? warning or the message
local function pad(text, filler, path)
  local lines, widths, widest, last = {}, {}, 0, 0
  local tile = filler == " " and "[^\t]" or "[^ \t]"
  for line in text:gmatch "[^\n]*" do
    local first = line:find(tile)
    local number = #lines + 1
    lines[number], widths[number] = "", 0
    if first then
      lines[number] = line:match("^.*" .. tile)
      widths[number] = #lines[number] - first + 1
      widest, last = math.max(widest, widths[number]), number
    end
  end
  if widest * last > MOST_CELLS then
    return nil, ("%s: the level passes the limit of %d tiles"):format(path, MOST_CELLS)
  end
  local short, has_begun = {}, false
  for number = 1, last do
    has_begun = has_begun or widths[number] > 0
    local is_row = widths[number] > 0 or has_begun and filler == " " -- editors strip a row of spaces
    if is_row and widths[number] < widest then
      lines[number], short[#short + 1] = lines[number] .. filler:rep(widest - widths[number]), number
    end
  end
  if #short == 0 then
    return text
  end
  local which = #short == 1 and "this row is" or ("this row and %d more are"):format(#short - 1)
  local warning = ("%s:%d: %s short of %d tiles"):format(path, short[1], which, widest)
  warning = ("%s; padded with '%s'"):format(warning, filler)
  return table.concat(lines, "\n"), warning
end

---Reads a level file, and pads its short rows.
---@param game perch.TileGame
---@param path string
---@return string? cells
---@return integer|string columns or the message
---@return string? warning
function folder.read(game, path)
  local cells, columns = core.read(path, game.alphabet)
  if cells then
    return cells, columns
  end
  local text = system.read_text(path)
  if not text then
    return nil, columns
  elseif legend.is_rules(text) then
    return nil, path .. ": these are a game's rules, not a level; give them as --game"
  end
  local padded, warning = pad(text, filler_of(game, text), path)
  if not padded then
    return nil, warning
  end
  cells, columns = core.read(path, game.alphabet, padded)
  return cells, columns, warning
end

return folder
