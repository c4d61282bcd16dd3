---Looks for a win of one level. It is a function of plain data, so that workers can run it.
local builder = require "perch.builder"
local core = require "perch.core.play"
local core_physics = require "perch.core.physics"
local levels = require "perch.level"
local random = require "perch.random"
local reinforce = require "perch.play.reinforce"
local session = require "perch.play.session"

-- A level that is being fitted with birds may use this many beyond the usual number.
local EXTRA_BIRDS = 3

---@param game perch.Game
---@param settings table
---@param seeds perch.Random
---@param has_lost boolean every earlier play was lost, so the searching agent should take more care
---@return perch.Outcome outcome
---@return number merit the margin of a win, or below 0
local function attempt(game, settings, seeds, has_lost)
  local once = { agent = settings.agent, parameters = settings.parameters, seed = seeds:seed() }
  if has_lost and settings.agent == "search" then
    once.parameters = { budget = (settings.parameters or {}).budget, exact = true }
  end
  if settings.spare then
    once.preview = session.UNTIL_WON.preview -- only the shots are wanted, not the score
  end
  local outcome = session.play(game, once)
  for _, number in ipairs(outcome.ignored_taps or {}) do
    outcome.shots[number].tap = nil
  end
  outcome.ignored_taps, outcome.steady = nil, false
  if not outcome.solved then
    return outcome, -1 - outcome.pigs_left
  end
  local reserve = {}
  local margin = reinforce(game, outcome.shots, reserve, settings, seeds)
  outcome.steady = margin == 1
  if #reserve > 0 then
    outcome.reserve = reserve
  end
  return outcome, margin
end

---Plays until a win has margin enough, and gives the best play.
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
    local outcome, merit = attempt(game, settings, seeds, best ~= nil and not best.solved)
    if merit > best_merit then
      best, best_merit = outcome, merit
    end
    -- Plain solving plays again only for a win that is lost in the mildest of the other worlds.
    if merit == 1 or merit > 0 and not settings.spare or game:state().over then
      break
    end
  end
  return best
end

---Its own birds, then more that suit it.
---@param level perch.Level its birds are changed
---@param settings table
---@return string[] birds
---@return integer usable how many of them a win may use
local function plenty_of_birds(level, settings)
  local birds = level:birds()
  local suited = builder.give_birds(level:copy(), nil, { rules = settings.rules }):birds()
  local usable = #suited + EXTRA_BIRDS
  for index = #birds + 1, usable + settings.spare do
    birds[index] = suited[(index - 1) % #suited + 1]
  end
  level:set_birds(birds)
  for index, place in ipairs(core_physics.bird_places(level)) do
    if place.lost then -- no later bird has ground to wait on
      return table.move(birds, 1, index - 1, 1, {}), math.min(usable, index - 1)
    end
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
  if birds then
    local needed = #outcome.shots + math.max(settings.spare, #(outcome.reserve or {}))
    level:set_birds(table.move(birds, 1, needed, 1, {}))
  end
  return { level = level, shots = outcome.shots, reserve = outcome.reserve, steady = outcome.steady }
end

---@param item { level: perch.Level, settings: table } with `settings.spare`, the level is fitted with birds
---@return perch.Outcome|perch.Win|false
return function(item)
  return (item.settings.spare and fit or solve)(item.level, item.settings)
end
