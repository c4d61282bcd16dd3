---The cards of a report's gallery, for any game. Science Birds has a scene and replays.
local embed = require "perch.report.embed"
local json = require "perch.json"
local rule_sets = require "perch.internal.rules"
local scene = require "perch.report.scene"
local shot_files = require "perch.play.shots"
local spread = require "perch.workers.spread"

local gallery = {}

local MOST_LEVELS, MOST_REPLAYS, PICTURE_WIDTH = 1000, 60, 576

---The run's own measures come first, then those that the game gives every level.
---@param game perch.GameInterface
---@param entry { level: any, measures?: table }
---@return table own
---@return table common
local function measures_of(game, entry)
  local own, common = json.object(), json.object()
  for into, measures in pairs { [own] = entry.measures or {}, [common] = game:describe(entry.level) } do
    for name, value in pairs(measures) do
      if type(value) == "number" and value - value == 0 or type(value) == "string" then
        into[tostring(name)] = value
      else
        into[tostring(name)] = (type(value) == "table" and json.encode or tostring)(value)
      end
    end
  end
  for name in pairs(own) do
    common[name] = nil
  end
  return own, common
end

---A game writes only to files, so this lends it one.
---@param path string
---@param write fun(path: string): true?, string?
---@return string? bytes
---@return string? message
local function through_file(path, write)
  local ran, written, message = pcall(write, path)
  local file <close> = io.open(path, "rb")
  local bytes = file and file:read "a"
  os.remove(path)
  if not ran then
    return nil, tostring(written)
  end
  return bytes, message
end

---The level's own file and its picture. A level that cannot be drawn must not cost a run its report.
---@param game perch.GameInterface
---@param level any
---@param scratch string the start of a path that is free to use
---@return table card
local function still_card(game, level, scratch)
  local card = {}
  local bytes = through_file(scratch .. "." .. game.extension, function(path)
    return game:save(level, path)
  end)
  if bytes and utf8.len(bytes) and not bytes:find "\0" then
    card.text = bytes
  end
  if game.draw then
    bytes, card.problem = through_file(scratch .. ".png", function(path)
      return game:draw(level, path, { width = PICTURE_WIDTH })
    end)
    card.picture = bytes and embed.picture(bytes)
  end
  return card
end

---A worker gets copies, so what is remembered of the shots must go with them.
---@param entry { level: perch.Level, shots?: perch.Shot[] }
---@param rules? perch.RuleSet
---@return table item for perch.report.replays
local function replay_item(entry, rules)
  local item = { level = entry.level, rules = rule_sets.resolve(rules) }
  if entry.shots and #entry.shots > 0 then
    local notes = shot_files.notes(entry.shots, { rules = rules })
    item.shots = { list = entry.shots, reserve = notes.reserve, rules = rule_sets.resolve(notes.rules) }
  end
  return item
end

---@param entries { file?: string, level: any, measures?: table, shots?: table[], rules?: perch.RuleSet }[]
---@param game perch.GameInterface
---@param scratch string the start of a path that is free to use
---@return table
function gallery.of(entries, game, scratch)
  local cards, sprites, filmed, items = {}, json.object(), {}, {}
  for index = 1, math.min(#entries, MOST_LEVELS) do
    local entry = entries[index]
    local card
    if (getmetatable(entry.level) or {}).__name == "perch.Level" then
      card = scene.card(entry.level, entry.rules or game.rules, sprites)
      if index <= MOST_REPLAYS then
        table.insert(filmed, card)
        table.insert(items, replay_item(entry, entry.rules or game.rules))
      end
    else
      card = still_card(game, entry.level, scratch)
    end
    card.file = entry.file or ("level-%02d.%s"):format(game.first_number + index - 1, game.extension)
    card.measures, card.common = measures_of(game, entry)
    cards[index] = card
  end
  for index, replays in ipairs(spread.map("perch.report.replays", items)) do
    local card = filmed[index]
    card.settling, card.stable, card.shots = replays.settling, replays.stable, replays.shots
  end
  local side = scene.SPRITE_SIDE
  return { levels = cards, total = #entries, replays = MOST_REPLAYS, sprites = sprites, side = side }
end

return gallery
