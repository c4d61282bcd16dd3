---Looks for a win of one level. It is a function of plain data, so that workers can run it.
local builder = require "perch.builder"
local core = require "perch.core.play"
local levels = require "perch.level"
local random = require "perch.random"
local session = require "perch.play.session"

-- A win is steady if it survives this much error in every shot, each of so many times.
local TREMOR, TREMORS = { angle = 0.2, pull = 0.002, tap = 0.01 }, 3

-- A level that is being fitted with birds may use this many beyond the usual number.
local EXTRA_BIRDS = 3

---@param game perch.Game
---@param shots perch.Shot[]
---@param seeds perch.Random
---@return integer wins before the first loss
local function count_shaken_wins(game, shots, seeds)
  for wins = 0, TREMORS - 1 do
    local settings = { agent = session.following(shots), noise = TREMOR, seed = seeds:seed() }
    if not session.wins(game, settings) then
      return wins
    end
  end
  return TREMORS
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
    local outcome =
      session.play(game, { agent = settings.agent, parameters = settings.parameters, seed = seeds:seed() })
    local merit = outcome.solved and count_shaken_wins(game, outcome.shots, seeds) or -outcome.pigs_left
    outcome.steady = merit == TREMORS
    if merit > best_merit then
      best, best_merit = outcome, merit
    end
    if outcome.steady then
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
  if birds then
    level:set_birds(table.move(birds, 1, #outcome.shots + settings.spare, 1, {}))
  end
  return { level = level, shots = outcome.shots, steady = outcome.steady }
end

---@param item { level: perch.Level, settings: table } with `settings.spare`, the level is fitted with birds
---@return perch.Outcome|perch.Win|false
return function(item)
  return (item.settings.spare and fit or solve)(item.level, item.settings)
end
