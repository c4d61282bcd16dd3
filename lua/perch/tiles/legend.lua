---Legends of games that have no script: from a VGLC JSON file, from GVGAI's rules, or from the levels.
local json = require "perch.json"
local ordered = require "perch.internal.ordered"
local system = require "perch.system"

local legend = {}

local LARGEST_FILE = 1 << 20

---Words in a tile's name that suggest how to draw it. The first entry that matches wins.
local LOOKS = {
  { look = "player", words = "avatar player spawn hero" },
  { look = "monster", words = "enemy monster npc chaser ghost alien" },
  { look = "key", words = "key" },
  { look = "door", words = "door exit goal" },
  { look = "gem", words = "gem diamond gold coin jewel" },
  { look = "crate", words = "box crate" },
  { look = "water", words = "water" },
  { look = "ladder", words = "ladder" },
  { look = "rope", words = "rope" },
  { look = "boulder", words = "boulder rock" },
  { look = "target", words = "hole target" },
  { look = "wall", words = "wall brick breakable diggable" },
  { look = "earth", words = "dirt earth ^ground" },
  { look = "floor", words = "floor background empty$" },
}

---For tiles that would otherwise look alike. All stand out from the floor.
local COLOURS = {
  0x7fb5f0, 0xf08a80, 0xa5d46a, 0xc79cf0, 0xf5b041, 0x5fcfb8, 0xee8fc8, 0x9aa5b5,
  0xd9c83c, 0x3f9a52, 0x5a5fd0, 0xa8663a, 0x2b8fa8, 0xb03a6e, 0x4a4f59, 0xffffff,
}

---@param name string
---@return perch.Look?
local function look_of(name)
  for _, entry in ipairs(LOOKS) do
    for word in entry.words:gmatch "%S+" do
      if name:lower():find(word) then
        return entry.look
      end
    end
  end
end

---The tag that the fewest tiles share. Among equals, one that suggests a look wins, and then the last.
---@param tags string[]
---@param uses table<string, integer>
---@return string?
local function most_telling(tags, uses)
  local best
  for _, tag in ipairs(tags) do
    local is_plain = best and not look_of(best)
    if not best or uses[tag] < uses[best] or uses[tag] == uses[best] and is_plain then
      best = tag
    end
  end
  return best
end

---@param text string
---@param path string
---@return table<string, perch.Tile>? tiles
---@return string? message
local function read_vglc(text, path)
  local value, message = json.decode(text, path)
  if type(value) ~= "table" or type(value.tiles) ~= "table" then
    return nil, message or path .. ': a JSON legend needs an object "tiles"'
  end
  local tiles, uses = {}, {}
  for symbol, tags in pairs(value.tiles) do
    if type(symbol) ~= "string" or not symbol:find "^[ -~]$" then
      return nil, ("%s: a tile's symbol is one ASCII character, not '%s'"):format(path, symbol)
    end
    tiles[symbol] = { tags = type(tags) == "table" and table.move(tags, 1, #tags, 1, {}) or { tags } }
    for index, tag in ipairs(tiles[symbol].tags) do
      if type(tag) ~= "string" then
        return nil, ("%s: the tile '%s' needs a list of words"):format(path, symbol)
      end
      tag = tag:gsub("\u{a0}", " "):match "%S.*%f[%s\0]" or symbol
      tiles[symbol].tags[index], uses[tag] = tag, (uses[tag] or 0) + 1
    end
  end
  for symbol, tile in pairs(tiles) do
    tile.name = most_telling(tile.tags, uses) or symbol
    tile.look = look_of(tile.name)
  end
  return tiles
end

---The lines that are indented under a heading of GVGAI's rules, each as `left > right`.
---@param text string
---@param heading string
---@return { depth: integer, left: string, right: string, line: integer }[]
local function section(text, heading)
  local entries, number, outer = {}, 0, nil
  for line in text:gsub("\t", "    "):gmatch "[^\n]*" do
    number = number + 1
    local depth, rest = #line:match "^ *", line:match "%S.*" or ""
    local left, right = rest:match "^(.[^%s>]*)%s*>([^#]*)"
    local is_comment = rest:find "^#" and left ~= "#"
    if rest:match "^%a+" == heading then
      outer = depth
    elseif outer and depth <= outer and rest:find "^%a%a" then
      break
    elseif outer and left and not is_comment then
      entries[#entries + 1] = { depth = depth, left = left, right = right, line = number }
    end
  end
  return entries
end

---Each sprite inherits from the one that it is indented under.
---@param text string
---@return table<string, { name: string, class?: string, parent?: table }>
local function read_sprites(text)
  local sprites, last = {}, nil
  for _, entry in ipairs(section(text, "SpriteSet")) do
    local parent = last
    while parent and parent.depth >= entry.depth do
      parent = parent.parent
    end
    local class = entry.right:match "^%s*(%u%a*)"
    last = { name = entry.left, class = class, depth = entry.depth, parent = parent }
    sprites[entry.left] = last
  end
  return sprites
end

---@param name string of the sprite that tells most about the tile
---@param stack string[] all of its sprites
---@param sprites table
---@return perch.Tile
local function tile_of(name, stack, sprites)
  local tags, look, sprite = {}, nil, sprites[name] or { name = name }
  while sprite do
    tags[#tags + 1], look = sprite.name, look or look_of(sprite.name) or look_of(sprite.class or "")
    sprite = sprite.parent
  end
  for _, other in ipairs(stack) do
    if other ~= name and look_of(other) ~= "floor" then
      tags[#tags + 1] = other
    end
  end
  return { name = name, tags = tags, look = look }
end

---A symbol stands for a stack of sprites, such as a crab on the floor.
---@param text string
---@param path string
---@return table<string, perch.Tile>? tiles
---@return string? message
local function read_gvgai(text, path)
  local stacks, uses = { w = { "wall" }, A = { "avatar" } }, {} -- GVGAI's own defaults
  for _, entry in ipairs(section(text, "LevelMapping")) do
    local where = ("%s:%d"):format(path, entry.line)
    if not entry.left:find "^[!-~]$" then
      return nil, ("%s: a tile's symbol is one ASCII character, not '%s'"):format(where, entry.left)
    elseif not entry.right:find "%S" then
      return nil, ("%s: the tile '%s' has no sprite"):format(where, entry.left)
    end
    stacks[entry.left] = {}
    for name in entry.right:gmatch "%S+" do
      table.insert(stacks[entry.left], name)
    end
  end
  for _, stack in pairs(stacks) do
    for _, name in ipairs(stack) do
      uses[name] = (uses[name] or 0) + 1
    end
  end
  local sprites, tiles = read_sprites(text), {}
  for symbol, stack in pairs(stacks) do
    tiles[symbol] = tile_of(most_telling(stack, uses), stack, sprites)
  end
  return tiles
end

---Whether a text is the rules of a GVGAI game.
---@param text string
---@return boolean
function legend.is_rules(text)
  return (text:find("SpriteSet", 1, true) or text:find("LevelMapping", 1, true)) ~= nil
end

---Reads a VGLC JSON legend or a GVGAI rules file.
---@param path string
---@return table<string, perch.Tile>? tiles
---@return string? message
function legend.load(path)
  local text, message = system.read_text(path)
  if not text then
    return nil, message
  elseif #text > LARGEST_FILE then
    return nil, path .. ": a legend or a game's rules may be at most 1 MiB"
  elseif path:lower():find "%.json$" or text:find "^%s*{" then
    return read_vglc(text, path)
  elseif legend.is_rules(text) then
    return read_gvgai(text, path)
  end
  return nil, path .. ": this is not a game's script, a JSON legend, or GVGAI rules with a LevelMapping"
end

---How often each printable symbol occurs. A space counts only if it is more than a margin around the rows.
---@param text string
---@return table<string, integer>
function legend.count_symbols(text)
  local counts, margin, is_spaced = {}, nil, false
  for line in text:gmatch "[^\n]+" do
    for symbol in line:gmatch "[ -~]" do
      counts[symbol] = (counts[symbol] or 0) + 1
    end
    local indent = line:find "%S"
    margin = margin or indent
    is_spaced = is_spaced or line:find "%S +%S" ~= nil or indent ~= nil and indent ~= margin
  end
  if not is_spaced then
    counts[" "] = nil
  end
  return counts
end

---Gives a colour of its own to each tile that has no look, or the look of an earlier one.
---@param tiles table<string, perch.Tile>
local function tell_apart(tiles)
  local taken, coloured = { letter = true }, 0
  for _, tile in ordered.pairs(tiles) do
    if taken[tile.look or "letter"] then
      tile.colour, coloured = COLOURS[coloured % #COLOURS + 1], coloured + 1
    end
    taken[tile.look or "letter"] = true
  end
end

---Adds the symbols that a legend lacks, and marks those that occur once in every level as unique.
---@param tiles table<string, perch.Tile>
---@param counts table<string, integer>[] of each level
function legend.complete(tiles, counts)
  local totals, commonest, has_floor = {}, nil, false
  for _, level in ipairs(counts) do
    for symbol, count in pairs(level) do
      totals[symbol] = (totals[symbol] or 0) + count
    end
  end
  for byte = (" "):byte(), ("~"):byte() do
    local symbol = string.char(byte)
    if totals[symbol] then
      tiles[symbol] = tiles[symbol] or { name = symbol == " " and "space" or symbol }
      has_floor = has_floor or tiles[symbol].look == "floor"
      if not commonest or totals[symbol] > totals[commonest] then
        commonest = symbol
      end
      local is_unique = true
      for _, level in ipairs(counts) do
        is_unique = is_unique and level[symbol] == 1
      end
      tiles[symbol].unique = is_unique or nil
    end
  end
  for _, symbol in ipairs { " ", ".", "-", commonest } do
    if not has_floor and totals[symbol] and not tiles[symbol].look and not tiles[symbol].tags then
      tiles[symbol].look, has_floor = "floor", true
    end
  end
  tell_apart(tiles)
end

return legend
