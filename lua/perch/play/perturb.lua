---A branch of a game in a slightly different world, which stands in for another solver or for Unity. It is
---also several times quicker, since nearly all of a shot's time goes into the solver's iterations.
local ITERATIONS = 10

-- The most by which numbers differ, as shares. Another step makes a bird land at another moment within it.
local STEP, FRICTION, WEIGHT, BOUNCE = 0.15, 0.15, 0.25, 0.15

-- Few iterations make pieces rattle, and solvers differ most in such small knocks. So up to this share of a
-- piece's life is taken off each knock, and a kill needs a margin.
local BLOCK_DEFENCE, PIG_DEFENCE = 0.15, 0.5

local MATERIALS, PIGS = { "wood", "stone", "ice" }, { "BasicSmall", "BasicMedium", "BasicBig" }
local BIRDS = { "BirdRed", "BirdBlue", "BirdYellow", "BirdBlack", "BirdWhite" }

---@param value number
---@param share number
---@param random perch.Random
---@param low number
---@param high number
---@return number varied within the bounds that rules must keep to
local function varied(value, share, random, low, high)
  return math.min(math.max(value * (1 + random:uniform(-share, share)), low), high)
end

---@param body perch.BodyRules changed in place
---@param defence number a share of its life
---@param random perch.Random
local function vary_body(body, defence, random)
  body.friction = varied(body.friction, FRICTION, random, 0, 100)
  body.defence = math.min(body.defence + defence * body.life, 1e9)
  if body.mass > 0 then
    body.mass = varied(body.mass, WEIGHT, random, 0.01, 100)
  else
    body.density = varied(body.density, WEIGHT, random, 0.01, 100)
  end
end

---@param rules perch.Rules whole; changed in place
---@param random perch.Random
local function vary(rules, random)
  local toughness = random:uniform(0.3, 1)
  rules.step = varied(rules.step, STEP, random, 0.001, 0.1)
  for _, material in ipairs(MATERIALS) do
    vary_body(rules[material], toughness * BLOCK_DEFENCE, random)
  end
  for _, pig in ipairs(PIGS) do
    vary_body(rules[pig], toughness * PIG_DEFENCE * math.min(2 / rules[pig].life, 1), random)
  end
  for _, bird in ipairs(BIRDS) do
    rules[bird].bounce = math.min(rules[bird].bounce + random:uniform(0, BOUNCE), 1)
  end
end

---@param game perch.Game
---@param random? perch.Random without it, only the iterations differ
---@param iterations? integer the most
---@return perch.Game
return function(game, random, iterations)
  local rules = game:rules()
  rules.iterations = math.min(rules.iterations, iterations or ITERATIONS)
  if random then
    vary(rules, random)
  end
  return game:copy { rules = rules }
end
