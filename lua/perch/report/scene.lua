---A Science Birds level as the report's page draws it: its pieces, their sprites, and its replays.
local art = require "perch.core.draw"
local core_physics = require "perch.core.physics"
local embed = require "perch.report.embed"
local levels = require "perch.level"
local physics = require "perch.physics"

local scene = { SPRITE_SIDE = art.sprite_side }

local FRAME_SECONDS, SPRITE_PIXELS, MOST_BIRDS = 0.04, 220, 12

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

---A frame is { milliseconds, moves, birds, shot }.
---A move is { piece, x, y, rotation }, or { piece } if it goes.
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
    film[number] = { math.floor(frame.time * 1000 + 0.5), moves, birds, frame.shot or 0 }
  end
  return film
end

---How much wider and higher than its sprite a type is under the rules.
---@param name string
---@param outline? number[][]
---@return number[]? scale
local function scale_of(name, outline)
  if not outline then
    return nil
  end
  local usual, scale = levels.outline { type = name }, {}
  for axis, key in ipairs { "x", "y" } do
    local reach, usual_reach = 0, 0
    for _, corner in ipairs(outline) do
      reach = math.max(reach, math.abs(corner[axis]))
    end
    for _, corner in ipairs(usual) do
      usual_reach = math.max(usual_reach, math.abs(corner[key]))
    end
    scale[axis] = math.floor(100 * reach / usual_reach + 0.5) / 100
  end
  return scale
end

---@param level perch.Level
---@param rules? perch.RuleSet
---@param sprites table<string, string>
---@return table
local function scene_of(level, rules, sprites)
  local where, shapes, pieces, birds = level:scene(), physics.rules(rules).shapes, {}, {}
  for index, piece in level:pieces() do
    if piece.kind == "platform" then
      pieces[index] = { outline = levels.outline(piece) }
    else
      pieces[index] = { sprite = sprite(sprites, piece.type, piece.material), pose = rounded(piece) }
      pieces[index].scale = scale_of(piece.type, shapes[piece.type].outline)
    end
  end
  local places = core_physics.bird_places(level)
  for index, bird in ipairs(level:birds()) do
    if #birds < MOST_BIRDS and not places[index].lost then
      places[index].rotation = 0
      birds[#birds + 1] = { sprite(sprites, bird), table.unpack(rounded(places[index])) }
    end
  end
  sprite(sprites, "Slingshot")
  local slingshot = { x = where.slingshot_x, y = where.slingshot_y }
  return { pieces = pieces, birds = birds, slingshot = slingshot, bounds = level:bounds() }
end

---@param level perch.Level
---@param rules? perch.RuleSet
---@param sprites table<string, string>
---@return table replay
---@return boolean stable
local function settling_of(level, rules, sprites)
  local settled, message = physics.settle(level, { record = FRAME_SECONDS, rules = rules })
  if not settled then
    return { outcome = message }, false
  end
  local outcome = settled.stable and "It stands." or "It falls."
  return { frames = film_of(settled.frames, sprites), outcome = outcome }, settled.stable
end

---@param level perch.Level
---@param shots table[]
---@param rules? perch.RuleSet
---@param sprites table<string, string>
---@return table replay
local function shots_of(level, shots, rules, sprites)
  local settings = { record = FRAME_SECONDS, rules = rules }
  local ran, played, message = pcall(require("perch.play").replay, level, shots, settings)
  if not ran or not played then
    return { outcome = message or played }
  end
  local outcome = played.solved and "The shots win." or "The shots do not win."
  return { frames = film_of(played.frames, sprites), outcome = outcome }
end

---@param entry { level: perch.Level, shots?: perch.Shot[] }
---@param rules? perch.RuleSet
---@param sprites table<string, string> gains those that the card needs
---@param with_replays boolean
---@return table card
function scene.card(entry, rules, sprites, with_replays)
  local card = scene_of(entry.level, rules, sprites)
  card.text = entry.level:xml()
  if with_replays then
    card.settling, card.stable = settling_of(entry.level, rules, sprites)
    if entry.shots and #entry.shots > 0 then
      card.shots = shots_of(entry.level, entry.shots, rules, sprites)
    end
  end
  return card
end

return scene
