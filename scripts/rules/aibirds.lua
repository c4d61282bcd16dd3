-- The fork from the Australian National University, on which the AIBIRDS agent competition plays. The numbers
-- are those of github.com/phy-q/benchmark (tasks/task_template_designer).

---What every body has here, with its own numbers.
---@param own table
---@return table
local function body(own)
  own.mass, own.gravity_scale = own.mass or 0, 0.48
  own.linear_damping, own.angular_damping = 0, 2
  return own
end

---@param mass number
---@param life number
---@return perch.BodyRules
local function pig(mass, life)
  return body { mass = mass, life = life, defence = 1, friction = 0.7, bounce = 0.05, continuous = true }
end

---@param diameter number
---@param own table
---@return perch.BirdRules
local function bird(diameter, own)
  own.round, own.width, own.height, own.continuous = true, diameter, diameter, true
  own.friction = own.friction or 0.3
  return body(own)
end

---@param wood number
---@param stone number
---@param ice number
---@return table<perch.Material, number>
local function by_material(wood, stone, ice)
  return { wood = wood, stone = stone, ice = ice }
end

---@param width number
---@param height number
---@return number[][]
local function box(width, height)
  local x, y = width / 2, height / 2
  return { { -x, -y }, { x, -y }, { x, y }, { -x, y } }
end

-- Blocks are about a tenth smaller than in the base game. Outlines of more than 8 corners are simplified.
local shapes = {
  RectBig = { outline = box(1.886, 0.184), life = by_material(100, 140, 65) },
  RectMedium = { outline = box(1.5456, 0.184), life = by_material(70, 120, 47) },
  RectSmall = { outline = box(0.7636, 0.184), life = by_material(50, 80, 33) },
  RectTiny = { outline = box(0.3772, 0.184), life = by_material(40, 60, 26) },
  RectFat = { outline = box(0.7636, 0.3772), life = by_material(80, 140, 53) },
  SquareSmall = { outline = box(0.3772, 0.3772), life = by_material(60, 100, 40) },
  SquareTiny = { outline = box(0.184, 0.184), life = by_material(20, 30, 13) },
  -- It has two colliders, which both weigh and both take each hit. So these are half of its lives.
  SquareHole = {
    outline = box(0.772, 0.772),
    life = by_material(60, 80, 35),
    mass = by_material(1.28, 2.74, 0.84),
  },
  Triangle = {
    outline = { { -0.375, -0.375 }, { 0.375, -0.375 }, { -0.375, 0.375 } },
    life = by_material(80, 140, 53),
  },
  TriangleHole = {
    outline = { { -0.386, -0.384 }, { 0.4, -0.384 }, { 0, 0.397 } },
    life = by_material(70, 140, 48),
    mass = by_material(0.404, 1.078, 0.202),
  },
  -- The fork gives a material's density to a collider that the circles do not use, so theirs stays 1.
  Circle = {
    outline = {
      { 0.16, -0.375 }, { 0.345, -0.12 }, { 0.32, 0.18 }, { 0.094, 0.357 },
      { -0.171, 0.324 }, { -0.352, 0.096 }, { -0.328, -0.155 }, { -0.18, -0.375 },
    },
    life = by_material(200, 600, 125),
    mass = by_material(0.428, 0.428, 0.428),
  },
  CircleSmall = {
    outline = {
      { 0.1, -0.21 }, { 0.194, -0.08 }, { 0.167, 0.102 }, { 0.061, 0.196 },
      { -0.11, 0.17 }, { -0.196, 0.028 }, { -0.195, -0.045 }, { -0.11, -0.21 },
    },
    life = by_material(150, 300, 100),
    mass = by_material(0.13, 0.13, 0.13),
  },
  BasicSmall = {
    outline = {
      { 0.082, -0.222 }, { 0.209, -0.129 }, { 0.225, -0.016 }, { 0.053, 0.226 },
      { -0.166, 0.19 }, { -0.234, -0.049 }, { -0.196, -0.154 }, { -0.079, -0.222 },
    },
  },
  BasicMedium = {
    outline = {
      { 0.2, -0.38 }, { 0.367, -0.22 }, { 0.387, -0.033 }, { 0.249, 0.304 },
      { -0.138, 0.362 }, { -0.365, 0.036 }, { -0.38, -0.177 }, { -0.191, -0.38 },
    },
  },
  BasicBig = {
    outline = {
      { 0.233, -0.478 }, { 0.479, -0.244 }, { 0.467, 0.051 }, { 0.314, 0.404 },
      { -0.163, 0.463 }, { -0.479, -0.007 }, { -0.455, -0.265 }, { -0.243, -0.478 },
    },
  },
  TNT = { outline = box(0.64, 0.64) },
}

return {
  damage_law = "momentum",
  momentum_damage = 11.22,
  safe_time = 2,
  shapes = shapes,

  wood = body { density = 1.5, defence = 2.5, friction = 4, bounce = 0 },
  stone = body { density = 4, defence = 15, friction = 4, bounce = 0.1 },
  ice = body { density = 0.75, defence = 2, friction = 0.7, bounce = 0.2 },
  BasicSmall = pig(0.302, 1),
  BasicMedium = pig(0.431, 15),
  BasicBig = pig(0.702, 80),
  TNT = { mass = 0, density = 1, life = 3 },

  blast_law = "linear",
  blast_radius = 2.5,
  blast_damage = 100,
  blast_impulse = 4,

  BirdRed = bird(0.34, { density = 6, bounce = 0.43, offset_x = 0.05, offset_y = -0.03 }),
  BirdBlue = bird(0.36, {
    density = 4.5, bounce = 0.25, offset_x = 0.03, offset_y = -0.015,
    wood = 1, stone = 1, ice = 4,
  }),
  BirdYellow = bird(0.32, {
    density = 6, bounce = 0.16, friction = 0.4, offset_x = 0.03, offset_y = -0.06,
    wood = 2.4, stone = 1, ice = 1.2,
  }),
  BirdBlack = bird(0.4, {
    density = 6, bounce = 0.03, offset_x = 0.03, offset_y = -0.15,
    stone = 2.5, blast_radius = 3, blast_damage = 20, blast_impulse = 4,
  }),
  BirdWhite = bird(0.52, {
    density = 4, bounce = 0.23, offset_x = 0.09, offset_y = -0.16,
    wood = 0.8, ice = 0.8,
  }),
  egg = { blast_radius = 2, blast_damage = 200, blast_impulse = 2 },
}
