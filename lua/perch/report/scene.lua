---A Science Birds level as the report's page draws it: its pieces and their sprites.
local art = require "perch.core.draw"
local core_physics = require "perch.core.physics"
local embed = require "perch.report.embed"
local levels = require "perch.level"
local physics = require "perch.physics"

local scene = { SPRITE_SIDE = art.sprite_side }

local SPRITE_PIXELS, MOST_BIRDS = 220, 12

---Poses are whole hundredths of a unit and whole degrees, as in its replays.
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
---@param sprites table<string, string> gains those that the card needs
---@return table card
function scene.card(level, rules, sprites)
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
    sprite(sprites, bird)
    if #birds < MOST_BIRDS and not places[index].lost then
      places[index].rotation = 0
      birds[#birds + 1] = { bird, table.unpack(rounded(places[index])) }
    end
  end
  sprite(sprites, "Slingshot")
  local slingshot = { x = where.slingshot_x, y = where.slingshot_y }
  local bounds = level:bounds()
  return { pieces = pieces, birds = birds, slingshot = slingshot, bounds = bounds, text = level:xml() }
end

return scene
