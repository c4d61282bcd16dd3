---The levels of a report, with their measures, their replays and the sprites that the page draws them with.
local art = require "perch.core.draw"
local embed = require "perch.report.embed"
local json = require "perch.json"
local levels = require "perch.level"
local measures = require "perch.measures"
local physics = require "perch.physics"

local gallery = {}

local MOST_LEVELS, MOST_REPLAYS = 1000, 60
local FRAME_SECONDS, SPRITE_PIXELS = 0.04, 220

---Poses are whole hundredths of a unit and whole degrees, which keeps replays small.
---@param pose perch.Pose
---@return integer[]
local function rounded(pose)
  return { math.floor(pose.x * 100 + 0.5), math.floor(pose.y * 100 + 0.5), math.floor(pose.rotation + 0.5) }
end

---@param sprites table<string, string>
---@param name string
---@param material? perch.Material
---@return string key
local function sprite(sprites, name, material)
  local key = material and material .. " " .. name or name
  sprites[key] = sprites[key] or embed.picture(art.sprite(name, material or "wood", SPRITE_PIXELS))
  return key
end

---A frame is { milliseconds, moves, birds }. A move is { piece, x, y, rotation }, or { piece } when it goes.
---@param frames perch.Frame[]
---@param sprites table<string, string>
---@return table[]
local function film_of(frames, sprites)
  local film, shown = {}, {}
  for number, frame in ipairs(frames) do
    local moves, birds = {}, {}
    for index, pose in ipairs(frame.pieces) do
      local now, before = pose and rounded(pose) or {}, shown[index]
      if not before or now[1] ~= before[1] or now[2] ~= before[2] or now[3] ~= before[3] then
        moves[#moves + 1], shown[index] = { index - 1, table.unpack(now) }, now
      end
    end
    for index, bird in ipairs(frame.birds) do
      local name = bird.type == "egg" and "egg" or sprite(sprites, bird.type)
      birds[index] = { name, table.unpack(rounded(bird)) }
    end
    film[number] = { math.floor(frame.time * 1000 + 0.5), moves, birds }
  end
  return film
end

---@param level perch.Level
---@param sprites table<string, string>
---@return table
local function scene_of(level, sprites)
  local where, pieces, birds = level:scene(), {}, {}
  for index, piece in level:pieces() do
    if piece.kind == "platform" then
      pieces[index] = { outline = levels.outline(piece) }
    else
      local material = piece.kind == "block" and piece.material or nil
      pieces[index] = { sprite = sprite(sprites, piece.type, material), pose = rounded(piece) }
    end
  end
  for index, bird in ipairs(level:birds()) do
    birds[index] = sprite(sprites, bird)
  end
  sprite(sprites, "Slingshot")
  local slingshot = { x = where.slingshot_x, y = where.slingshot_y }
  return { pieces = pieces, birds = birds, slingshot = slingshot, bounds = level:bounds() }
end

---@param level perch.Level
---@param sprites table<string, string>
---@return table replay
---@return boolean stable
local function settling_of(level, sprites)
  local settled, message = physics.settle(level, { record = FRAME_SECONDS })
  if not settled then
    return { outcome = message }, false
  end
  local outcome = settled.stable and "It stands." or "It falls."
  return { frames = film_of(settled.frames, sprites), outcome = outcome }, settled.stable
end

---@param level perch.Level
---@param shots table[]
---@param sprites table<string, string>
---@return table replay
local function shots_of(level, shots, sprites)
  local ran, played, message = pcall(require("perch.play").replay, level, shots, { record = FRAME_SECONDS })
  if not ran or not played then
    return { outcome = message or played }
  end
  local outcome = played.solved and "The shots win." or "The shots do not win."
  return { frames = film_of(played.frames, sprites), outcome = outcome }
end

---The run's own measures come first, then those that every level has.
---@param entry { level: perch.Level, measures?: table }
---@return table own
---@return table common
local function measures_of(entry)
  local own, common = json.object(), measures.of(entry.level, { simulate = false })
  for name, value in pairs(entry.measures or {}) do
    local is_plain = type(value) == "number" and value - value == 0 or type(value) == "string"
    own[tostring(name)] = is_plain and value or (type(value) == "table" and json.encode or tostring)(value)
    common[name] = nil
  end
  return own, common
end

---@param entries { file?: string, level: perch.Level, measures?: table, shots?: table[] }[]
---@return table
function gallery.of(entries)
  local cards, sprites = {}, json.object()
  for index = 1, math.min(#entries, MOST_LEVELS) do
    local entry = entries[index]
    local card = scene_of(entry.level, sprites)
    card.file, card.xml = entry.file or ("level-%02d.xml"):format(index + 3), entry.level:xml()
    card.measures, card.common = measures_of(entry)
    if index <= MOST_REPLAYS then
      card.settling, card.stable = settling_of(entry.level, sprites)
      card.shots = entry.shots and #entry.shots > 0 and shots_of(entry.level, entry.shots, sprites) or nil
    end
    cards[index] = card
  end
  local side = art.sprite_side
  return { levels = cards, total = #entries, replays = MOST_REPLAYS, sprites = sprites, side = side }
end

return gallery
