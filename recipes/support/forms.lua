-- Structures that the builder does not make: arches, bridges, overhangs, uneven houses and free rows.
-- Each form gives a level with one structure about x = 0, or nil if this try failed. It is not a recipe.
local perch = require "perch"

local MATERIALS = { "wood", "stone", "ice" }

---@class Shape
---@field type string
---@field rotation number
---@field width number
---@field height number

---@param type string
---@param rotation? number
---@return Shape
local function shape(type, rotation)
  rotation = rotation or 0
  local box = perch.level.bounds { type = type, rotation = rotation }
  return { type = type, rotation = rotation, width = box.right - box.left, height = box.top - box.bottom }
end

local BIG, MEDIUM, SMALL, TINY = shape "RectBig", shape "RectMedium", shape "RectSmall", shape "RectTiny"
local FAT, HOLE, SQUARE, DOT = shape "RectFat", shape "SquareHole", shape "SquareSmall", shape "SquareTiny"
local POLE, TALL_POST, POST = shape("RectBig", 90), shape("RectMedium", 90), shape("RectSmall", 90)
local STUB, PILLAR = shape("RectTiny", 90), shape("RectFat", 90)
local BEARING = { BIG, MEDIUM, SMALL, TINY, FAT, HOLE, SQUARE, DOT, POLE, TALL_POST, POST, STUB, PILLAR }
local ROOF, WEDGE, BALL, BEAD = shape "TriangleHole", shape "Triangle", shape "Circle", shape "CircleSmall"

---A structure that grows from the ground up. Beams have one material, and walls another.
---@class Site
---@field level perch.Level
---@field random perch.Random
---@field beams string
---@field walls string
local Site = {}
Site.__index = Site

---@param random perch.Random
---@return Site
local function new_site(random)
  local site = { level = perch.level.new(), random = random }
  site.beams, site.walls = random:pick(MATERIALS), random:pick(MATERIALS)
  return setmetatable(site, Site)
end

---@param block Shape
---@param xs number[]
function Site:row(block, xs)
  local material = block.height < 0.3 and self.beams or self.walls
  for _, x in ipairs(xs) do
    -- Triangles slope away from the axis.
    local rotation = block == WEDGE and x < 0 and 90 or block.rotation
    self.level:drop { type = block.type, rotation = rotation, material = material, x = x }
  end
end

---Puts one kind of ornament on a flat top of this width, at each of the places.
---@param xs number[]
---@param width number
function Site:crown(xs, width)
  local ornaments = width > 0.8 and { ROOF, WEDGE, BALL, BEAD, SQUARE } or { BEAD, DOT }
  local ornament = self.random:pick(ornaments)
  if ornament == WEDGE and (#xs % 2 == 1) then
    ornament = ROOF
  end
  self:row(ornament, xs)
end

---@param centres number[]
---@param distance number
---@return number[] xs one on each side of each centre
local function around(centres, distance)
  local xs = {}
  for _, centre in ipairs(centres) do
    table.insert(xs, centre - distance)
    table.insert(xs, centre + distance)
  end
  return xs
end

---@param count integer
---@param pitch number
---@return number[] xs
local function spaced(count, pitch)
  local xs = {}
  for index = 1, count do
    xs[index] = (index - (count + 1) / 2) * pitch
  end
  return xs
end

---Two posts and a beam at each centre.
---@param centres number[]
---@param beam Shape
---@param post Shape
function Site:storey(centres, beam, post)
  self:row(post, around(centres, (beam.width - post.width) / 2 // 0.05 * 0.05))
  self:row(beam, centres)
end

---Stacks one or two kinds of block at each place, to about this height.
---@param xs number[]
---@param height number
function Site:piers(xs, height)
  local blocks = self.random:pick { { FAT }, { HOLE }, { HOLE, SMALL }, { FAT, HOLE }, { FAT, SMALL } }
  local courses = 0
  while height > 0.2 do
    local block = blocks[courses % #blocks + 1]
    self:row(block, xs)
    height, courses = height - block.height, courses + 1
  end
end

---Ever narrower storeys on a beam, and then an ornament.
---@param centres number[]
---@param storeys integer
function Site:turret(centres, storeys)
  local beam = self.random:pick { BIG, MEDIUM }
  for _ = 1, storeys do
    self:storey(centres, beam, self.random:pick({ POST, PILLAR, STUB, SQUARE }, { 4, 3, 1, 1 }))
    beam = MEDIUM
  end
  if self.random:chance(0.7) then
    self:crown(self.random:chance(0.5) and centres or around(centres, 0.45), 0.85)
  end
end

local forms = {}

---Two piers whose courses lean inwards until one beam spans them.
---@param random perch.Random
---@return perch.Level
function forms.arch(random)
  local site, courses, step = new_site(random), random:integer(2, 3), 0.15
  local x = random:pick { 0.9, 1, 1.1 } + courses * step
  site:piers({ -x, x }, random:uniform(0.8, 2.4))
  local corbel = random:pick { FAT, FAT, SMALL }
  for course = 1, courses do
    site:row(corbel, around({ 0 }, x - course * step))
  end
  site:row(BIG, { 0 })
  site:turret({ 0 }, random:integer(0, 2))
  return site.level
end

---A deck from pier to pier, perhaps in two tiers, with a house or ornaments on it.
---@param random perch.Random
---@return perch.Level
function forms.bridge(random)
  local site, spans = new_site(random), random:pick({ 1, 2, 3 }, { 1, 3, 2 })
  local beam, pitch = BIG, 2.1
  if random:chance(0.35) then
    beam, pitch = MEDIUM, 1.7
  end
  local piers, middles = spaced(spans + 1, pitch), spaced(spans, pitch)
  site:piers(piers, random:uniform(0.8, 2.2))
  site:row(beam, middles)
  if random:chance(0.5) then
    site:storey(middles, beam, random:pick { POST, PILLAR })
  end
  if spans > 1 and random:chance(0.4) then
    site:storey({ middles[1], middles[spans] }, MEDIUM, random:pick { POST, PILLAR })
    site:crown({ middles[1], middles[spans] }, 0.85)
  else
    site:turret({ spans == 2 and 0 or middles[(spans + 1) // 2] }, random:integer(1, 2))
  end
  return site.level
end

---A trunk that carries something wider than itself.
---@param random perch.Random
---@return perch.Level
function forms.overhang(random)
  local site = new_site(random)
  local is_double = random:chance(0.6)
  site:piers(is_double and { -0.45, 0.45 } or { 0 }, random:uniform(0.8, 2.2))
  if not is_double then
    site:row(MEDIUM, { 0 })
  end
  site:row(BIG, { 0 })
  if is_double then
    site:row(FAT, { -0.85, 0, 0.85 })
    site:row(BIG, { -1.05, 1.05 })
    site:row(random:pick { POST, PILLAR }, { -1.3, -0.45, 0.45, 1.3 })
    site:row(MEDIUM, { -0.85, 0.85 })
  end
  site:turret({ 0 }, random:integer(is_double and 0 or 1, 2))
  return site.level
end

---Bays side by side on one floor, each with a height of its own.
---@param random perch.Random
---@return perch.Level
function forms.uneven(random)
  local site, bays = new_site(random), random:pick({ 2, 3 }, { 3, 2 })
  local beam, pitch = MEDIUM, 1.7
  if random:chance(0.4) then
    beam, pitch = BIG, 2.1
  end
  local middles, post = spaced(bays, pitch), random:pick { POST, PILLAR }
  site:row(random:pick { FAT, HOLE }, spaced(bays + 1, pitch))
  site:row(beam, middles)
  local heights = random:shuffle { random:integer(0, 1), 2, random:integer(3, 4) }
  for bay, middle in ipairs(middles) do
    for _ = 1, heights[bay] do
      site:storey({ middle }, beam, post)
    end
    if random:chance(0.6) then
      site:crown({ middle }, 0.85)
    end
  end
  return site.level
end

---@class FreeRow
---@field block Shape
---@field xs number[] from left to right

---Supports under the middle, the ends or both of each group of neighbours in the row above.
---@param above FreeRow
---@param block Shape
---@param random perch.Random
---@return number[] xs
local function supports(above, block, random)
  local reach = random:pick { 0, random:uniform(0.1, 1.5), 10 }
  local where = random:pick({ "middle", "ends", "both" }, { 1, 3, 3 })
  local inset = random:pick { 0, block.width / 2, math.min(block.width / 2, 0.1) }
  local xs, first = {}, 1
  for index, x in ipairs(above.xs) do
    if index == #above.xs or above.xs[index + 1] - x - above.block.width > reach then
      local middle, half = (above.xs[first] + x) / 2, (x - above.xs[first] + above.block.width) / 2 - inset
      local group = { middle = { middle }, ends = { middle - half, middle + half } }
      group.both = { middle - half, middle, middle + half }
      table.move(group[where], 1, #group[where], #xs + 1, xs)
      first = index + 1
    end
  end
  return xs
end

---@param row FreeRow
---@param above FreeRow
---@return boolean
local function carries(row, above)
  for index = 2, #row.xs do
    if row.xs[index] - row.xs[index - 1] < row.block.width + 0.02 then
      return false
    end
  end
  for _, x in ipairs(above.xs) do
    local left, right = math.huge, -math.huge
    for _, under in ipairs(row.xs) do
      if math.abs(under - x) < (row.block.width + above.block.width) / 2 - 0.09 then
        left = math.min(left, under - row.block.width / 2)
        right = math.max(right, under + row.block.width / 2)
      end
    end
    if left > x - 0.08 or right < x + 0.08 then
      return false
    end
  end
  return true
end

---Rows that grow down from a few peaks, with supports wherever the row above needs them, as Stephenson and
---Renz first described. Unlike the builder's, they keep to no catalogue of spacings and tie nothing together.
---@param random perch.Random
---@return perch.Level?
function forms.free(random)
  local taste = {}
  for index, block in ipairs(BEARING) do
    taste[index] = math.exp(random:normal(0, 0.6)) / (block.height > 1 and 3 or 1)
  end
  local peak = random:pick(BEARING, taste)
  local rows = { { block = peak, xs = spaced(random:integer(1, 5), peak.width + random:uniform(0.05, 1.2)) } }
  local height, widest = random:uniform(1.5, 7) - peak.height, random:uniform(3, 7.5)
  for _ = 1, 150 do
    local above, block = rows[#rows], random:pick(BEARING, taste)
    local row = { block = block, xs = supports(above, block, random) }
    if block.height < height + 0.3 and 2 * row.xs[#row.xs] + block.width < widest and carries(row, above) then
      rows[#rows + 1], height = row, height - block.height
    end
    if height < 0.2 or #rows == 14 then
      break
    end
  end
  local base = rows[#rows]
  if #rows < 3 or 2 * base.xs[#base.xs] + base.block.width < widest / 2 then
    return nil
  end
  local site = new_site(random)
  for index = #rows, 1, -1 do
    site:row(rows[index].block, rows[index].xs)
  end
  if random:chance(0.3) then
    site:crown(rows[1].xs, rows[1].block.width)
  end
  return site.level
end

return forms
