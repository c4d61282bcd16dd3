-- The base game, which is the default. Copy this file to make a rule set; it need keep only what differs.
-- The engine holds the same numbers for programs that have no Lua.

---@param friction number
---@return perch.BodyRules
local function block(friction)
  return { density = 1, gravity_scale = 0.5, linear_damping = 1, friction = friction, life = 5 }
end

return {
  gravity = 9.81,
  step = 0.02,
  iterations = 100,
  terrain_friction = 0.4,
  damage_law = "speed",

  wood = block(4),
  stone = block(4),
  ice = block(0.74),
  BasicSmall = { mass = 0.1, gravity_scale = 0.5, life = 2 },
  BasicMedium = { mass = 1, gravity_scale = 1, life = 4 },
  BasicBig = { mass = 1, gravity_scale = 1, life = 6 },
  TNT = { mass = 1, gravity_scale = 1, life = 2 },

  blast_law = "inverse",
  blast_radius = 2,
  blast_damage = 3,
  blast_impulse = 1.5,

  launch_speed = 10,
  tap_distance = 1.85,
  BirdRed = { width = 0.46, height = 0.45, mass = 0.5 },
  BirdBlue = { width = 0.45, height = 0.44, mass = 0.5, wood = 0.25, stone = 0, ice = 2 },
  BirdYellow = { width = 0.56, height = 0.53, mass = 0.5 },
  BirdBlack = { width = 0.64, height = 0.86, mass = 1 },
  BirdWhite = { width = 0.80, height = 0.94, mass = 1 },
  egg = { width = 0.45, height = 0.58, mass = 1 },
  split_turn = 5,
  split_spread = 10,
  boost_impulse = 4,
  lift_impulse = 10,
  egg_impulse = 6,
  fuse_time = 0.6,
  linger_time = 3,
}
