-- Tries shots in simulation and makes the best. A good shot is tried again in slightly different worlds, with
-- an error in its aim, so that luck loses to a shot with room for error. `budget` is the most shots that it
-- tries for one bird. With `exact` it tries more of them, in the game itself: it is slower, but misses less.
local play = require "perch.play"

local parameters = ...
local BUDGET = parameters.budget or parameters.exact and 96 or 48
assert(math.type(BUDGET) == "integer" and BUDGET >= 1, "'budget' must be a whole number of at least 1")

local PREVIEW = { preview = 1 } -- seconds for which a try is followed after its first contact
local ENOUGH = parameters.exact and 16 or 5 -- different shots, after which one that keeps pace will do
local WORLDS = { -- each with an error in degrees
  { toughness = 0.15, aim_error = 0 },
  { toughness = 0.25, aim_error = 0.4 },
  { toughness = 0.5, aim_error = -0.4 },
}
local WIN = 1000

-- Seconds after the black bird lands. Where it has rolled to by the end of its fuse differs between solvers.
local LATEST_BLAST = parameters.exact and 0.6 or 0.2

---@param value number
---@return number
local function rounded(value)
  return math.floor(value * 1000 + 0.5) / 1000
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
    elseif bird == "BirdBlack" then
      arc.tap = arc.hit.time + random:uniform(0, LATEST_BLAST)
    end
    if not blocked or bird == "BirdBlack" then
      shots[#shots + 1] = arc
    end
  end
  if bird == "BirdWhite" then
    for _, arc in ipairs { game:aim(target.x, target.y + random:uniform(1, 4), pull) } do
      arc.tap = arc.time
      if arc.hit.time > arc.time then
        shots[#shots + 1] = arc
      end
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
  if random:chance(0.7) then
    shot.tap = game:trace(shot).time * random:uniform(0.1, 1)
  end
  return shot
end

---An endless supply: first straight at each pig and TNT, those in the open first, then ever further around.
---@param game perch.Game
---@param random perch.Random
---@return fun(): perch.Shot
local function candidates(game, random)
  local pigs, targets, covered, open, rounds = game:pieces "pig", game:pieces "tnt", {}, {}, 0
  for _, target in ipairs(table.move(pigs, 1, #pigs, #targets + 1, targets)) do
    for _, shot in ipairs(shots_at(game, target, 1, random)) do
      table.insert((shot.hit.kind == "pig" or shot.hit.kind == "tnt") and open or covered, shot)
    end
  end
  random:shuffle(covered)
  random:shuffle(open)
  local queue = table.move(open, 1, #open, #covered + 1, covered) -- taken from its end
  return function()
    while #queue == 0 do
      rounds = rounds + 1
      local near, spread = random:pick(targets), math.min(0.3 + 0.1 * rounds, 1.5)
      local point = { x = random:normal(near.x, spread), y = random:normal(near.y, spread) }
      queue = shots_at(game, point, random:chance(0.5) and 1 or rounded(random:uniform(0.6, 1)), random)
      if rounds % 8 == 0 then
        queue[#queue + 1] = wild_shot(game, random:pick(pigs), random)
      end
    end
    local shot = table.remove(queue)
    return { angle = rounded(shot.angle), pull = shot.pull, tap = shot.tap and rounded(shot.tap) }
  end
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
  return was.pigs_left - now.pigs_left + 0.2 / (1 + life / math.max(now.pigs_left, 1)) + 0.2 * cleared
end

---Tries an entry in its next world. Its worth is mostly its least, but a lucky win stays above any loss.
---@param entry { shot: perch.Shot, worths: number[], least: number, worth: number }
---@param worlds perch.Game[]
local function try_again(entry, worlds)
  local index, shot = #entry.worths + 1, entry.shot
  local erring = { angle = shot.angle + WORLDS[index].aim_error, pull = shot.pull, tap = shot.tap }
  local after <close> = worlds[index]:try({ erring }, PREVIEW)[1]
  entry.worths[index] = worth(worlds[index], after)
  local sum = 0
  for _, each in ipairs(entry.worths) do
    sum = sum + each
  end
  entry.least = math.min(table.unpack(entry.worths))
  entry.worth = 0.75 * entry.least + 0.25 * sum / index
end

---@param entries { worth: number }[]
---@return table? best
local function best_of(entries)
  local best = entries[1]
  for _, entry in ipairs(entries) do
    if entry.worth > best.worth then
      best = entry
    end
  end
  return best
end

---With the last bird, a narrow win in the game itself is better than none.
---@param game perch.Game
---@param entries table[]
---@param tries integer
---@return perch.Shot? shot
local function find_narrow_win(game, entries, tries)
  for _ = 1, math.min(tries, #entries) do
    local best = best_of(entries)
    local after <close> = game:try({ best.shot }, { preview = 4 })[1]
    if after:state().won then
      return best.shot
    end
    best.worth = -math.huge
  end
end

---@param game perch.Game
---@param random perch.Random
---@return perch.Shot
return function(game, random)
  local state, next_shot, entries, worlds = game:state(), candidates(game, random), {}, {}
  for index, world in ipairs(WORLDS) do
    worlds[index] = parameters.exact and game or play.perturb(game, random, world.toughness)
  end
  local pace = math.ceil(state.pigs_left / state.birds_left) -- pigs that each bird must destroy
  local last_tries = state.birds_left == 1 and not parameters.exact and BUDGET // 4 or 0
  local budget = BUDGET - last_tries
  for tries = 0, budget - 1 do
    local best = best_of(entries)
    local will_do = best and (best.least == WIN or #entries >= ENOUGH and best.least >= pace)
    local is_sure = best and #best.worths == #worlds
    local is_late = best and tries >= 0.8 * budget -- the last tries go to making sure of the best
    if will_do and is_sure then
      break
    elseif is_sure or not (will_do or is_late) then
      best = { shot = next_shot(), worths = {} }
      entries[#entries + 1] = best
    end
    try_again(best, worlds)
  end
  local best = best_of(entries)
  return best.least < WIN and find_narrow_win(game, entries, last_tries) or best.shot
end
