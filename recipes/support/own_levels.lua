-- The levels that the default model learns from. Perch makes them all. It is not a recipe itself.
local perch = require "perch"

local forms = dofile(perch.files.find "recipes/support/forms.lua")

local GROUND, TILE = -3.5, 0.64
local STAGE = { left = -3, right = 9, top = 6 }
local MATERIALS = { "wood", "stone", "ice" }
local ONE_STRUCTURE = { structures = 1, hills = 0, pieces = { 10, 35 }, pigs = { 1, 3 }, tnt = { 0, 1 } }

local codec = perch.sentence.codec "pieces"

---@param level perch.Level
---@param part perch.Level
---@param x number
---@param y number
local function paste(level, part, x, y)
  for _, piece in part:pieces() do
    piece.x, piece.y = piece.x + x, piece.y + y
    level:add(piece)
  end
end

---@param random perch.Random
---@param changes? table
---@return perch.Level?
local function built(random, changes)
  local settings = { seed = random:seed(), pieces = { 30, 90 }, verify = false }
  for name, value in pairs(changes or {}) do
    settings[name] = value
  end
  return (perch.builder.build(settings))
end

local EDITS = { "frame", "bridge", "raise", "widen", "swap", "platform", "graft" }
local edits = perch.structure.edits { max_pieces = 90 }

---A level of the builder's, with those of a few edits that leave it looking designed.
---@param random perch.Random
---@return perch.Level?
local function edited(random)
  local level = built(random, { pieces = { 25, 70 } })
  if not level then
    return nil
  end
  local mess = perch.structure.mess(level)
  for _ = 1, 6 do
    local child = level:copy()
    if edits[random:pick(EDITS)](child, random) and perch.structure.mess(child) < mess + 0.5 then
      level, mess = child, perch.structure.mess(child)
    end
  end
  return level
end

---A hill of this height under a structure, with a ramp up to one side or both.
---@param part perch.Level
---@param random perch.Random
---@return perch.Level
local function on_a_slope(part, random)
  local box, height = part:bounds(), random:pick { 1, 1.5, 2 } * TILE
  local tiles = math.ceil(2 * math.max(box.right, -box.left) / TILE + 0.2)
  local level = perch.level.new()
  level:add { type = "Platform", x = 0, y = GROUND + height / 2, scale_x = tiles, scale_y = height / TILE }
  -- The ramp is a turned square, of which the hill and the ground hide all but one side.
  local scale = math.ceil(height * math.sqrt(2) / TILE * 4) / 4
  local ramp = { type = "Platform", rotation = 45, scale_x = scale, scale_y = scale }
  ramp.y = GROUND + height - scale * TILE / math.sqrt(2)
  for _, sign in ipairs(random:pick { { -1 }, { -1, 1 }, { -1, 1 } }) do
    ramp.x = sign * tiles * TILE / 2
    level:add(ramp)
  end
  paste(level, part, 0, height)
  return level
end

---@param part perch.Level?
---@param random perch.Random
---@param most integer
---@return perch.Level?
local function with_pigs(part, random, most)
  local tnt = random:chance(0.3) and { 1, 2 } or 0
  return part and perch.builder.add_pigs(part, { seed = random:seed(), pigs = { 1, most }, tnt = tnt })
end

---One structure about x = 0, with its pigs.
---@param random perch.Random
---@param is_form boolean
---@return perch.Level?
local function structure(random, is_form)
  if is_form then
    local form = random:pick({ forms.arch, forms.bridge, forms.overhang, forms.uneven }, { 3, 3, 2, 3 })
    return with_pigs(form(random), random, 3)
  end
  local level = built(random, ONE_STRUCTURE)
  if not level then
    return nil
  end
  local centred, box = perch.level.new(), level:bounds { kind = "block" }
  paste(centred, level, -(box.left + box.right) / 2, 0)
  return centred
end

---Forms and the builder's structures from left to right, until the stage is full.
---@param random perch.Random
---@return perch.Level?
local function composed(random)
  local level, left = perch.level.new(), STAGE.left + random:uniform(0, 1.5)
  local has_form, has_built = false, false
  for _ = 1, 5 do
    local is_form = random:chance(0.55)
    local part = structure(random, is_form)
    if part and random:chance(0.45) then
      part = on_a_slope(part, random)
    end
    local box = part and part:bounds()
    local axis = box and math.ceil((left - box.left) * 4) / 4
    if box and axis + box.right < STAGE.right + 0.5 and box.top < STAGE.top then
      paste(level, part, axis, 0)
      left = axis + box.right + random:uniform(0.4, 1.2)
      has_form, has_built = has_form or is_form, has_built or not is_form
    end
  end
  local size = perch.measures.size(level)
  -- The forms come in few variants, so alone they would soon repeat.
  return has_form and has_built and size >= 30 and size <= 90 and level or nil
end

---Gives each structure a material for its beams, one for its posts, one for its walls and one for ornaments.
---Materials that follow the build look designed, and a decoder that takes the likeliest word keeps them.
---@param level perch.Level
---@param random perch.Random
local function paint(level, random)
  for _, part in ipairs(perch.structure.parts(level)) do
    local order = random:shuffle { table.unpack(MATERIALS) }
    local palette = { beam = order[1], wall = order[random:pick({ 1, 2 }, { 1, 9 })] }
    palette.ornament = random:pick(order)
    palette.post = random:chance(0.5) and palette.wall or order[3]
    for _, index in ipairs(part) do
      local piece = level:get(index)
      local box, role = perch.level.bounds(piece), "wall"
      if piece.type:find "^Triangle" or piece.type:find "^Circle" then
        role = "ornament"
      elseif box.top - box.bottom < 0.3 then
        role = "beam"
      elseif box.right - box.left < 0.3 then
        role = "post"
      end
      if piece.kind == "block" then
        level:set(index, { material = palette[role] })
      end
    end
  end
end

---Turns the triangles on the left of each structure, so that they mirror those on the right.
---@param level perch.Level
local function mirror_triangles(level)
  for _, part in ipairs(perch.structure.parts(level)) do
    local sum, triangles = 0, {}
    for _, index in ipairs(part) do
      local piece = level:get(index)
      if piece.type == "Triangle" and piece.rotation == 0 then
        sum, triangles[#triangles + 1] = sum + piece.x, index
      end
    end
    for _, index in ipairs(triangles) do
      if level:get(index).x < sum / #triangles - 0.1 then
        level:set(index, { rotation = 90 })
      end
    end
  end
end

---Lets each tier of the builder's hills reach down to the ground, which one word says.
---@param level perch.Level
local function ground_hills(level)
  local tiers = {}
  for index, piece in level:pieces { kind = "platform" } do
    local box = perch.level.bounds(piece)
    local below = tiers[piece.x] or GROUND
    if piece.rotation == 0 and box.top > below and box.bottom < below + 0.05 then
      level:set(index, { y = (box.top + GROUND) / 2, scale_y = (box.top - GROUND) / TILE })
      tiers[piece.x] = box.top
    end
  end
end

---A hill of unscaled platforms, as other tools make them.
---@param level perch.Level
---@param x number
---@param width number
---@param top number
local function tile_hill(level, x, width, top)
  local half = math.ceil(width / 2 / 0.6)
  for y = top - TILE / 2, GROUND - TILE, -0.6 do
    for column = -half, half do
      level:add { type = "Platform", x = x + column * 0.6, y = y }
    end
  end
end

---One or two structures of free rows, anywhere, often with materials left to chance.
---@param random perch.Random
---@return perch.Level?
local function free(random)
  local level = perch.level.new()
  local x = random:chance(0.5) and random:integer(-1, 5) or random:uniform(-3, 7)
  for count = 1, random:pick({ 1, 2 }, { 5, 1 }) do
    local part = forms.free(random)
    part = part and (with_pigs(part, random, 5) or part)
    if not part then
      return nil
    end
    local box, rise = part:bounds(), random:chance(0.12) and random:uniform(0, 1.2) or 0
    x = count == 1 and x or level:bounds().right - box.left + random:uniform(0.7, 2.5)
    if rise > 0 then
      tile_hill(level, x, box.right - box.left, GROUND + rise)
    end
    if random:chance(0.6) then
      for index in part:pieces { kind = "block" } do
        part:set(index, { material = random:pick(MATERIALS) })
      end
    end
    paste(level, part, x, rise)
  end
  return level
end

---The sources in a turn of twenty levels. Free rows teach the model to read other people's levels, but are
---not what its samples should look like.
local TURN = {}
for _, source in ipairs {
  { name = "builder", make = built, count = 6 },
  { name = "edited", make = edited, count = 2 },
  { name = "composed", make = composed, count = 5 },
  { name = "free", make = free, count = 7 },
} do
  for _ = 1, source.count do
    TURN[#TURN + 1] = source
  end
end

---Level `number` depends only on that number and the seed. The guide's statics accept each of its words,
---since any other level would teach the model steps that it may not take.
---@param seed integer
---@param number integer
---@return perch.Level level
---@return string source
return function(seed, number)
  local random, source = perch.random.new(seed, number), TURN[number % #TURN + 1]
  while true do
    local level = source.make(random)
    if level and source.make ~= free then
      paint(level, random)
      mirror_triangles(level)
      ground_hills(level)
    end
    if level then
      local words, losses = codec:encode(level, { rough = true })
      local _, refused = perch.sentence.decode(words, { supported = true })
      if #losses == 0 and #refused == 0 and #words <= 160 then
        return level, source.name
      end
    end
  end
end
