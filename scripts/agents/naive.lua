-- Aims at any pig, as the AIBIRDS competition's baseline does. It tries nothing in simulation.

local HIGH_ARC_CHANCE = 1 / 6

-- When to tap, as a share of the flight to whatever is in the way.
local TAPS = { BirdBlue = { 0.65, 0.85 }, BirdYellow = { 0.65, 0.9 }, BirdWhite = { 0.85, 0.95 } }

---@param game perch.Game
---@param random perch.Random
---@return perch.Shot
return function(game, random)
  local pig = random:pick(game:pieces "pig")
  local low, high = game:aim(pig.x, pig.y)
  local shot = low and (random:chance(HIGH_ARC_CHANCE) and high or low) or { angle = 45 }
  local hit, tap = game:trace(shot), TAPS[game:state().bird]
  if tap and hit.kind ~= "pig" then
    shot.tap = hit.time * random:uniform(tap[1], tap[2])
  end
  return shot
end
