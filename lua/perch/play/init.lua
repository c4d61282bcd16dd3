---Plays levels: shot by shot, by an agent, or from saved shots. A win holds in Perch's physics, not Unity's.
local ambient = require "perch.internal.ambient"
local core = require "perch.core.play"
local options = require "perch.internal.options"
local parse_birds = require "perch.internal.birds"
local perturb = require "perch.play.perturb"
local random = require "perch.random"
local rule_sets = require "perch.internal.rules"
local session = require "perch.play.session"
local shot_files = require "perch.play.shots"
local spread = require "perch.workers.spread"

---@class perch.play
local play = {}

---@class perch.Shot
---@field angle number of the flight, in degrees anticlockwise from the right
---@field pull? number from 0 to 1; 1 by default
---@field tap? number seconds after leaving the slingshot; no tap by default

---Chooses the next shot, or gives up with nil. The game is the agent's own copy.
---@alias perch.Agent fun(game: perch.Game, random: perch.Random): perch.Shot?

---The deviations of a player's errors.
---@class perch.Noise
---@field angle? number degrees; 1
---@field pull? number 0.01
---@field tap? number seconds; 0.05

---How a play ended.
---@class perch.Outcome
---@field solved boolean
---@field shots perch.Shot[] as they were made, with any noise
---@field score integer
---@field birds_used integer
---@field birds_left integer
---@field pigs_left integer
---@field blocks_left integer
---@field tnt_left integer
---@field frames? perch.Frame[] with `record`: every shot, on one clock
---@field ignored_taps? integer[] the shots whose tap did nothing, if there are any
---@field reserve? perch.Shot[] from solving: shots for the birds that are left, which other worlds needed
---@field steady? boolean from solving: the shots and their reserve also won in slightly different worlds
---@field error? string from `solve_all`: why the level could not be simulated; it then has no counts

---@class perch.AgentOptions
---@field agent? string|perch.Agent "naive", "search", a script's path or a function
---@field parameters? table what the agent's script receives as `...`
---@field seed? integer 0
---@field rules? perch.RuleSet

---@class perch.PlayOptions: perch.AgentOptions
---@field noise? perch.Noise errors to add to each shot; none by default
---@field record? boolean|number keep poses at every step, or every so many seconds; false

---@class perch.SolveOptions: perch.AgentOptions
---@field attempts? integer the most plays; 3

---@class perch.FitOptions: perch.AgentOptions
---@field attempts? integer the most plays; 5
---@field spare? integer birds beyond those that the win uses; 1
---@field reserve? integer the most shots in reserve, each of which needs a bird; by default `spare`
---@field birds? string|string[] such as "red,black": each level gets exactly these
---@field keep_birds? boolean each level keeps exactly its own; false

---@class perch.DifficultyOptions: perch.AgentOptions
---@field plays? integer 20
---@field noise? perch.Noise

---@class perch.Win
---@field level perch.Level a copy, with its new birds
---@field shots perch.Shot[]
---@field reserve? perch.Shot[] for the spare birds, should another solver leave a pig
---@field steady boolean

---@param agent string the default
---@param rules table<string, perch.OptionRule>
---@return table<string, perch.OptionRule> rules with those of perch.AgentOptions
local function with_agent(agent, rules)
  rules.agent, rules.parameters = { "string|function", default = agent }, { "table" }
  rules.seed, rules.rules = { "integer", default = 0 }, { "string|table" }
  return rules
end

local RECORD = { "boolean|number" }
local RUN_RULES = with_agent("naive", { noise = { "table" }, record = RECORD })
local REPLAY_RULES = { rules = { "string|table" }, reserve = { "table" }, record = RECORD }
local SAVE_RULES = { rules = { "string|table" }, reserve = { "table" } }
local PERTURB_RULES = {
  random = { "perch.Random", required = true },
  toughness = { "number", default = 0.25, min = 0, max = 1 },
}
local SOLVE_RULES = with_agent("search", { attempts = { "integer", default = 3, min = 1 } })
local FIT_RULES = with_agent("search", {
  attempts = { "integer", default = 5, min = 1 },
  spare = { "integer", default = 1, min = 0, max = 10 },
  reserve = { "integer", min = 0, max = 10 },
  birds = { "string|table" },
  keep_birds = { "boolean" },
})
local DIFFICULTY_RULES =
  with_agent("naive", { noise = { "table" }, plays = { "integer", default = 20, min = 1 } })
local NOISE_RULES = {
  angle = { "number", default = session.NOISE.angle, min = 0, max = 180 },
  pull = { "number", default = session.NOISE.pull, min = 0, max = 1 },
  tap = { "number", default = session.NOISE.tap, min = 0, max = 10 },
}

---Starts a game. The level settles first, and is not changed.
---@param level perch.Level
---@param settings? { rules?: perch.RuleSet }
---@return perch.Game? game
---@return string? message why the level could not be simulated
function play.new(level, settings)
  return core.new(level, settings)
end

---A branch of a game for trying shots in. It is rough, and so about ten times as quick, and its
---step, weights and frictions differ a little, as they might on another solver or in Unity.
---@param game perch.Game
---@param generator perch.Random
---@param toughness? number from 0 to 1: how much less readily its pieces topple and break; 0.25
---@return perch.Game
function play.perturb(game, generator, toughness)
  local settings = options.resolve({ random = generator, toughness = toughness }, PERTURB_RULES)
  if (getmetatable(game) or {}).__name ~= "perch.Game" then
    error("expected a game, not " .. type(game), 2)
  end
  return perturb(game, settings.random, settings.toughness)
end

---@param level perch.Level
---@param settings table
---@return perch.Outcome? outcome
---@return string? message
local function play_once(level, settings)
  local game <close>, message = core.new(level, { rules = settings.rules })
  if not game then
    return nil, message
  end
  local outcome = session.play(game, settings)
  shot_files.remember(outcome.shots, { rules = settings.rules })
  return outcome
end

---Lets an agent, by default the naive one, play a level once.
---@param level perch.Level
---@param settings? perch.PlayOptions
---@return perch.Outcome? outcome
---@return string? message why the level could not be simulated
function play.run(level, settings)
  settings = options.resolve(settings, RUN_RULES)
  settings.noise = settings.noise and options.resolve(settings.noise, NOISE_RULES)
  return play_once(level, settings)
end

---Makes these shots in turn, until they run out or the game is over. Shots that come from `load_shots` or a
---solver keep their rules and reserve, unless others are given. `replay(level, load_shots(path))` works.
---@param level perch.Level
---@param shots perch.Shot[]
---@param settings? { record?: boolean|number, rules?: perch.RuleSet, reserve?: perch.Shot[] }|string
---@return perch.Outcome? outcome
---@return string? message why the level could not be simulated, or the shots not loaded
function play.replay(level, shots, settings)
  if type(settings) == "string" then -- the second result of load_shots
    if shots == nil then
      return nil, settings
    end
    settings = nil
  end
  settings = options.resolve(settings, REPLAY_RULES)
  local notes = shot_files.notes(shots, settings)
  local plan = session.plan_of(assert(shot_files.check(shots)), assert(shot_files.check(notes.reserve or {})))
  settings.rules, settings.agent, settings.seed = notes.rules, session.following(plan), 0
  return play_once(level, settings)
end

---@param levels perch.Level[]
---@param settings table
---@return any[] results
local function prove_all(levels, settings)
  if type(levels) ~= "table" then
    error("expected a list of levels, not " .. type(levels), 3)
  end
  session.load_agent(settings.agent, settings.parameters) -- a mistake in it is no level's fault
  local named = settings.rules or ambient.rules or rule_sets.DEFAULT
  settings.rules = rule_sets.resolve(settings.rules) -- workers have no search in hand
  local items = {}
  for index, level in ipairs(levels) do
    if (getmetatable(level) or {}).__name ~= "perch.Level" then
      error(("expected a level, not %s"):format(type(level)), 3)
    end
    items[index] = { level = level, settings = settings }
  end
  local results = spread.map("perch.play.proof", items)
  for _, result in ipairs(results) do
    if result then
      shot_files.remember(result.shots, { rules = named, reserve = result.reserve })
    end
  end
  return results
end

---Looks for a win, by default with the searching agent. It plays again while it has none, or a narrow
---one, and gives its best play. Not solved means only that this agent found no way.
---@param level perch.Level
---@param settings? perch.SolveOptions
---@return perch.Outcome? outcome
---@return string? message why the level could not be simulated
function play.solve(level, settings)
  local outcome = prove_all({ level }, options.resolve(settings, SOLVE_RULES))[1]
  if outcome.error then
    return nil, outcome.error
  end
  return outcome
end

---Solves many levels on all cores, each as `solve` would. A refused one is unsolved, with an `error`.
---@param levels perch.Level[]
---@param settings? perch.SolveOptions
---@return perch.Outcome[]
function play.solve_all(levels, settings)
  return (prove_all(levels, options.resolve(settings, SOLVE_RULES)))
end

---Looks for a win of each level with birds to spare, then leaves it those that the win used and one more.
---Birds that were chosen stay as they are. A level that needs no shot has no win.
---@param levels perch.Level[] they are not changed
---@param settings? perch.FitOptions
---@return (perch.Win|false)[]
function play.make_solvable(levels, settings)
  settings = options.resolve(settings, FIT_RULES)
  settings.birds = settings.birds and parse_birds(settings.birds)
  if not (settings.birds or settings.keep_birds) then
    settings.reserve = settings.reserve or settings.spare
  end
  return (prove_all(levels, settings))
end

---Estimates difficulty as the share of noisy plays that win, by default the naive agent's. Lower is harder.
---@param level perch.Level
---@param settings? perch.DifficultyOptions
---@return number? share
---@return string? message why the level could not be simulated
function play.win_share(level, settings)
  settings = options.resolve(settings, DIFFICULTY_RULES)
  settings.noise = options.resolve(settings.noise, NOISE_RULES)
  local game <close>, message = core.new(level, { rules = settings.rules })
  if not game then
    return nil, message
  end
  local seeds, wins = random.new(settings.seed), 0
  for _ = 1, settings.plays do
    settings.seed = seeds:seed()
    wins = wins + (session.ending(game, settings):state().won and 1 or 0)
  end
  return wins / settings.plays
end

---Saves shots beside a level: those of level-04.xml go to level-04.shots.json.
---@param shots perch.Shot[]
---@param path string the level's, or one that ends in .json
---@param settings? { rules?: perch.RuleSet, reserve?: perch.Shot[] } by default those that came with them
---@return string? file
---@return string? message
function play.save_shots(shots, path, settings)
  return shot_files.save(shots, path, options.resolve(settings, SAVE_RULES))
end

---Reads the shots beside a level, a JSON list of shots, or one line of `perch solve --json`.
---@param path string the level's, or one that ends in .json
---@return perch.Shot[]? shots
---@return string? solver the one that they were found on, if the file says; or the message
function play.load_shots(path)
  local shots, solver_or_message = shot_files.load(path)
  return shots, solver_or_message
end

return play
