---Looks for a win of one level. It is a function of plain data, so that workers can run it.
local builder = require "perch.builder"
local core = require "perch.core.play"
local levels = require "perch.level"
local perturb = require "perch.play.perturb"
local random = require "perch.random"
local session = require "perch.play.session"

-- A win is steady once its shots have won in so many other worlds in a row, with this much error in each.
local WORLDS, TREMOR = 3, { angle = 0.2, pull = 0.002, tap = 0.01 }
local AFTERMATH = { preview = 2.5 } -- seconds for which each of those shots is followed after it lands

-- A level that is being fitted with birds may use this many beyond the usual number.
local EXTRA_BIRDS = 3

---Replays a plan in other worlds. Where a pig outlives it, the agent adds a shot for the next bird.
---@param game perch.Game
---@param plan perch.Shot[] the shots of a win; it gains any that are needed in reserve
---@param settings table
---@param seeds perch.Random
---@return integer streak worlds in a row that the plan won as it stood, before birds ran out
local function reinforce(game, plan, settings, seeds)
  local streak, follow = 0, session.following(plan)
  while streak < WORLDS do
    local world = perturb(game, seeds)
    world = session.ending(world, { agent = follow, noise = TREMOR, seed = seeds:seed() }, AFTERMATH)
    if world:state().won then
      streak = streak + 1
    else
      local more = { agent = settings.agent, parameters = settings.parameters, seed = seeds:seed() }
      local shot = session.next_shot(world:copy { rules = game:rules() }, more)
      if not shot then
        break
      end
      plan[#plan + 1], streak = shot, 0
    end
  end
  return streak
end

---@param game perch.Game
---@param settings table
---@param seeds perch.Random
---@return perch.Outcome outcome
---@return number merit
local function attempt(game, settings, seeds)
  local outcome = session.play(game, { agent = settings.agent, parameters = settings.parameters, seed = seeds:seed(), preview = settings.spare and session.UNTIL_WON.preview })
  for _, number in ipairs(outcome.ignored_taps or {}) do
    outcome.shots[number].tap = nil
  end
  outcome.ignored_taps, outcome.steady = nil, false
  if not outcome.solved then
    return outcome, -1 - outcome.pigs_left
  end
  local plan = table.move(outcome.shots, 1, #outcome.shots, 1, {})
  local streak = reinforce(game, plan, settings, seeds)
  outcome.steady = streak == WORLDS
  if #plan > #outcome.shots then
    outcome.reserve = table.move(plan, #outcome.shots + 1, #plan, 1, {})
  end
  return outcome, streak + 1 / (1 + #outcome.shots)
end

---Plays until a win is steady, and gives the best play.
---@param level perch.Level
---@param settings table
---@return perch.Outcome
local function solve(level, settings)
  local game <close>, message = core.new(level, { rules = settings.rules })
  if not game then
    return { solved = false, shots = {}, error = message }
  end
  local seeds, best, best_merit = random.new(settings.seed), nil, -math.huge
  for _ = 1, settings.attempts do
    local outcome, merit = attempt(game, settings, seeds)
    if merit > best_merit then
      best, best_merit = outcome, merit
    end
    if outcome.steady or game:state().over then
      break
    end
  end
  return best
end

---Its own birds, then more that suit it.
---@param level perch.Level
---@param settings table
---@return string[] birds
---@return integer usable how many of them a win may use
local function plenty_of_birds(level, settings)
  local birds, suited = level:birds(), builder.give_birds(level:copy(), nil, { rules = settings.rules }):birds()
  local usable = #suited + EXTRA_BIRDS
  for index = #birds + 1, usable + settings.spare do
    birds[index] = suited[(index - 1) % #suited + 1]
  end
  return birds, usable
end

---The win is found on the level as its file will read, since a last digit can change a play.
---@param given perch.Level
---@param settings table
---@return perch.Win|false
local function fit(given, settings)
  local level = assert(levels.parse(given:xml()))
  local birds, usable
  if settings.birds then
    level:set_birds(settings.birds)
  elseif not settings.keep_birds then
    birds, usable = plenty_of_birds(level, settings)
    level:set_birds(table.move(birds, 1, usable, 1, {}))
  end
  local outcome = solve(level, settings)
  if not outcome.solved or #outcome.shots == 0 then
    return false
  end
  local plan = session.plan_of(outcome)
  if birds then
    level:set_birds(table.move(birds, 1, math.max(#plan, #outcome.shots + settings.spare), 1, {}))
  end
  return { level = level, shots = plan, steady = outcome.steady }
end

---@param item { level: perch.Level, settings: table } with `settings.spare`, the level is fitted with birds
---@return perch.Outcome|perch.Win|false
return function(item)
  return (item.settings.spare and fit or solve)(item.level, item.settings)
end
