-- Tries shots in simulation and makes the best. A shot counts for what it and its near neighbours do, so
-- that luck loses to a shot with room for error. `budget` is the most shots that it tries for one bird.
local parameters = ...
local BUDGET = parameters.budget or 48
assert(math.type(BUDGET) == "integer" and BUDGET >= 1, "'budget' must be a whole number of at least 1")

local BATCH = 2 -- tried at once; never the number of cores, which must not change the result
local PREVIEW = 1 -- seconds for which a try is followed after its first contact
local ENOUGH = 8 -- tries after which a shot that keeps pace with the pigs will do
local WOBBLE = 0.5 -- degrees to each neighbour
local WIN = 1000

---@param value number
---@return number
local function rounded(value)
  return math.floor(value * 1000 + 0.5) / 1000
end

---Pigs destroyed, then a little for wounds and for blocks cleared.
---@param before perch.Game
---@param after perch.Game
---@return number
local function worth(before, after)
  local was, now = before:state(), after:state()
  if now.won then
    return WIN
  end
  local life = 0
  for _, pig in ipairs(after:pieces "pig") do
    life = life + pig.life
  end
  local cleared = (was.blocks_left - now.blocks_left) / (was.blocks_left + 1)
  return was.pigs_left - now.pigs_left + 0.2 / (1 + life / now.pigs_left) + 0.2 * cleared
end

---The white bird flies over its target and drops the egg on it. Others fly at it.
---@param game perch.Game
---@param target { x: number, y: number }
---@param pull number
---@param random perch.Random
---@return perch.Shot[]
local function shots_at(game, target, pull, random)
  local bird, shots = game:state().bird, {}
  for _, arc in ipairs { game:aim(target.x, target.y, pull) } do
    local blocked = arc.hit.kind == "platform" and arc.hit.time < arc.time - 0.1
    if arc.hit.kind ~= "pig" and (bird == "BirdYellow" or bird == "BirdBlue") then
      arc.tap = arc.hit.time * random:uniform(0.8, 0.97)
    end
    shots[#shots + 1] = (not blocked or bird == "BirdBlack") and arc or nil
  end
  if bird == "BirdWhite" then
    for _, arc in ipairs { game:aim(target.x, target.y + random:uniform(1, 4), pull) } do
      arc.tap = arc.time
      shots[#shots + 1] = arc.hit.time > arc.time and arc or nil
    end
  end
  return shots
end

---A shot that needs no clear path: for pigs that are out of range, or behind terrain.
---@param game perch.Game
---@param pig perch.Piece
---@param random perch.Random
---@return perch.Shot
local function wild_shot(game, pig, random)
  local angle = random:uniform(0, 80)
  local shot = { angle = pig.x < game:level():scene().slingshot_x and 180 - angle or angle, pull = 1 }
  shot.tap = random:chance(0.7) and game:trace(shot).time * random:uniform(0.1, 1) or nil
  return shot
end

---An endless supply: first straight at each pig and TNT, then ever further around them.
---@param game perch.Game
---@param random perch.Random
---@return fun(): perch.Shot
local function candidates(game, random)
  local pigs, targets, queue, rounds = game:pieces "pig", game:pieces "tnt", {}, 0
  for _, target in ipairs(table.move(pigs, 1, #pigs, #targets + 1, targets)) do
    local shots = shots_at(game, target, 1, random)
    table.move(shots, 1, #shots, #queue + 1, queue)
  end
  random:shuffle(queue)
  return function()
    while #queue == 0 do
      rounds = rounds + 1
      local near, spread = random:pick(targets), math.min(0.3 + 0.1 * rounds, 1.5)
      local point = { x = random:normal(near.x, spread), y = random:normal(near.y, spread) }
      queue = shots_at(game, point, random:chance(0.5) and 1 or rounded(random:uniform(0.6, 1)), random)
      queue[#queue + 1] = rounds % 8 == 0 and wild_shot(game, random:pick(pigs), random) or nil
    end
    local shot = table.remove(queue)
    return { angle = rounded(shot.angle), pull = shot.pull, tap = shot.tap and rounded(shot.tap) }
  end
end

---@param game perch.Game
---@param shots perch.Shot[]
---@return number[] worths
local function try(game, shots)
  local worths = {}
  for index, after in ipairs(game:try(shots, { preview = PREVIEW })) do
    worths[index] = worth(game, after)
    after:close()
  end
  return worths
end

---Lowers an entry's worth toward that of its neighbours. A lucky win still ranks above any shot that loses.
---@param game perch.Game
---@param entry { shot: perch.Shot, worth: number, tested?: boolean }
local function test_neighbours(game, entry)
  local shot = entry.shot
  local worths = try(game, {
    { angle = shot.angle - WOBBLE, pull = shot.pull, tap = shot.tap },
    { angle = shot.angle + WOBBLE, pull = shot.pull, tap = shot.tap },
  })
  entry.worth = (entry.worth + math.min(worths[1], entry.worth) + math.min(worths[2], entry.worth)) / 3
  entry.tested = true
end

---@param entries { worth: number }[]
---@return table best
local function best_of(entries)
  local best = entries[1]
  for _, entry in ipairs(entries) do
    best = entry.worth > best.worth and entry or best
  end
  return best
end

---@param game perch.Game
---@param random perch.Random
---@return perch.Shot
return function(game, random)
  local state, next_shot, entries, tries = game:state(), candidates(game, random), {}, 0
  local pace = state.pigs_left / state.birds_left -- pigs that each bird must destroy
  while tries < BUDGET do
    local best = best_of(entries)
    local will_do = best and (best.worth == WIN or tries >= ENOUGH and best.worth >= math.ceil(pace))
    if will_do and best.tested then
      break
    elseif will_do and tries + 2 <= BUDGET then
      test_neighbours(game, best)
      tries = tries + 2
    else
      local shots = {}
      for index = 1, math.min(BATCH, BUDGET - tries) do
        shots[index] = next_shot()
      end
      for index, value in ipairs(try(game, shots)) do
        entries[#entries + 1] = { shot = shots[index], worth = value }
      end
      tries = tries + #shots
    end
  end
  return best_of(entries).shot
end
