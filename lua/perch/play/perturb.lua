---A branch of a game in a slightly different world, which stands in for another solver or for Unity. It is
---also about ten times as quick: it takes fewer iterations and longer steps, and what hardly moves sleeps.
local ITERATIONS, LONGER_STEP, SLEEP_SPEED = 10, 1.5, 0.4

-- The most by which numbers differ, as shares. Another step makes a bird land at another moment within it.
local STEP, FRICTION, WEIGHT, BOUNCE = 0.15, 0.15, 0.25, 0.15

-- Solvers differ most in small knocks and in how far a collapse spreads. So in the toughest world, this much
-- is taken off each knock, pieces are this much heavier, and blocks lose speed and spin this much sooner.
local BLOCK_DEFENCE, PIG_DEFENCE, HEAVIER, DAMPING = 2, 1, 0.7, 1.5
-- They also leave pieces in slightly other places, so a blast must not only just reach: these shares go.
local BLAST_DAMAGE, BLAST_RADIUS = 0.4, 0.2

local MATERIALS, PIGS = { "wood", "stone", "ice" }, { "BasicSmall", "BasicMedium", "BasicBig" }
local BIRDS = { "BirdRed", "BirdBlue", "BirdYellow", "BirdBlack", "BirdWhite" }

---Multiplies a rule, and keeps it within the bounds that nearly all rules have.
---@param body table
---@param name string
---@param factor number
local function scale(body, name, factor)
  if body[name] > 0 then
    body[name] = math.min(math.max(body[name] * factor, 0.01), 100)
  end
end

---@param body perch.BodyRules changed in place
---@param defence number
---@param toughness number
---@param random perch.Random
local function vary_body(body, defence, toughness, random)
  local weight = (1 + random:uniform(-WEIGHT, WEIGHT)) * (1 + toughness * HEAVIER)
  scale(body, "mass", weight)
  scale(body, "density", weight)
  scale(body, "friction", 1 + random:uniform(-FRICTION, FRICTION))
  body.defence = math.min(body.defence + toughness * math.min(defence, body.life / 2), 1e9)
end

---@param source { blast_damage: number, blast_radius: number } changed in place
---@param toughness number
local function weaken_blast(source, toughness)
  source.blast_damage = source.blast_damage * (1 - toughness * BLAST_DAMAGE)
  source.blast_radius = source.blast_radius * (1 - toughness * BLAST_RADIUS)
end

---@param rules perch.Rules whole; changed in place
---@param toughness number
---@param random perch.Random
local function vary(rules, toughness, random)
  rules.step = rules.step * (1 + random:uniform(-STEP, STEP))
  for _, material in ipairs(MATERIALS) do
    local block = rules[material]
    vary_body(block, BLOCK_DEFENCE, toughness, random)
    block.linear_damping = math.min(block.linear_damping + toughness * DAMPING, 100)
    block.angular_damping = math.min(block.angular_damping + toughness * DAMPING, 100)
  end
  for _, pig in ipairs(PIGS) do
    vary_body(rules[pig], PIG_DEFENCE, toughness, random)
  end
  for _, bird in ipairs(BIRDS) do
    rules[bird].bounce = math.min(rules[bird].bounce + random:uniform(0, BOUNCE), 1)
    weaken_blast(rules[bird], toughness)
  end
  weaken_blast(rules.egg, toughness)
  weaken_blast(rules, toughness)
end

---@param game perch.Game
---@param random? perch.Random without it the world is only quick
---@param toughness? number
---@return perch.Game
return function(game, random, toughness)
  local rules = game:rules()
  if rules.sleep_speed < SLEEP_SPEED then -- otherwise it is such a branch already
    rules.sleep_speed, rules.step = SLEEP_SPEED, rules.step * LONGER_STEP
  end
  rules.iterations, rules.position_iterations = math.min(rules.iterations, ITERATIONS), 1
  if random then
    vary(rules, toughness, random)
  end
  rules.step = math.min(math.max(rules.step, 0.001), 0.1)
  return game:copy { rules = rules }
end
