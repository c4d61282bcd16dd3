---One play of a game from start to end, by an agent or from a list of shots.
local chance = require "perch.workers.chance"
local core = require "perch.core.play"
local files = require "perch.files"
local random = require "perch.random"
local script = require "perch.internal.script"
local system = require "perch.system"

local session = {}

-- The deviations of an ordinary player's errors.
session.NOISE = { angle = 1, pull = 0.01, tap = 0.05 }

local SHIPPED = { "naive", "search" }
local AGENT_STREAM, NOISE_STREAM = 1, 2
session.UNTIL_WON = { preview = 1e9 } -- longer than any shot

local shipped_texts -- by name

---@param name string
---@return string path
local function shipped_path(name)
  return ("%s/scripts/agents/%s.lua"):format(system.home, name)
end

---@return table<string, string> texts by name, which are read only once
function session.read_shipped_agents()
  if not shipped_texts then
    local texts = {}
    for _, name in ipairs(SHIPPED) do
      texts[name] = assert(script.read(shipped_path(name)))
    end
    shipped_texts = texts
  end
  return shipped_texts
end

---A script is run afresh for each play, so that what it remembers of one cannot reach the next.
---@param source string|perch.Agent
---@param parameters? table
---@return perch.Agent
function session.load_agent(source, parameters)
  if type(source) == "function" then
    return source
  end
  local path, text = shipped_path(source), session.read_shipped_agents()[source]
  if not text then
    local message
    path = files.find(source)
    text, message = script.read(path)
    if not text then
      error(message .. " (an agent is 'naive', 'search' or a script)", 0)
    end
    script.search_beside(path)
  end
  local chunk, fault = script.compile(text, path, script.environment(_G))
  local agent = (chunk or error(fault, 0))(parameters or {})
  if type(agent) ~= "function" then
    error(("%s: an agent's script must return a function, not %s"):format(path, type(agent)), 0)
  end
  return agent
end

---@param shot any
---@return perch.Shot? shot with its defaults, and no other field
---@return string? fault
function session.check_shot(shot)
  if type(shot) ~= "table" then
    return nil, "a shot is a table with an angle, not a " .. type(shot)
  end
  local fine, result = pcall(core.shot, shot)
  if fine then
    return result
  end
  return nil, result
end

---@param shot perch.Shot
---@param noise perch.Noise
---@param generator perch.Random
---@return perch.Shot
local function shaken(shot, noise, generator)
  local angle = shot.angle + noise.angle * generator:normal()
  local pull = shot.pull + noise.pull * generator:normal()
  local delay = noise.tap * generator:normal()
  return {
    angle = (angle + 180) % 360 - 180,
    pull = math.min(math.max(pull, 0), 1),
    tap = shot.tap and math.max(shot.tap + delay, 0),
  }
end

---Adds one shot's frames to the film, on one clock.
---@param film perch.Frame[]
---@param frames perch.Frame[]
---@param number integer of the shot
local function splice(film, frames, number)
  local last = table.remove(film)
  for _, frame in ipairs(frames) do
    frame.time, frame.shot = frame.time + (last and last.time or 0), number
    film[#film + 1] = frame
  end
end

---@param agent perch.Agent
---@param game perch.Game
---@param generator perch.Random
---@return perch.Shot? shot nil if the agent gives up
local function ask(agent, game, generator)
  local answer = agent(game:copy(), generator)
  if not answer then
    return nil
  end
  local shot, fault = session.check_shot(answer)
  if not shot then
    local where = debug.getinfo(agent, "S")
    local name = where.source:match "^@(.*)" or where.short_src
    error(("%s:%d: the agent gave a bad shot: %s"):format(name, where.linedefined, fault), 0)
  end
  return shot
end

---Gives the agent's shots for one play, with any noise.
---@param settings perch.PlayOptions with their defaults filled in
---@return fun(game: perch.Game): perch.Shot? nil when the game is over or the agent gives up
local function new_player(settings)
  local agent = session.load_agent(settings.agent, settings.parameters)
  local choices, slips = random.new(settings.seed, AGENT_STREAM), random.new(settings.seed, NOISE_STREAM)
  return function(game)
    if game:state().over then
      return nil
    end
    local shot = ask(agent, game, choices)
    if shot and settings.noise then
      return shaken(shot, settings.noise, slips)
    end
    return shot
  end
end

---Plays on from `start`, which is left as it is.
---@param start perch.Game
---@param settings perch.PlayOptions with their defaults filled in
---@return perch.Outcome
function session.play(start, settings)
  local _ <close> = chance.enter(settings.seed)
  local game <close> = start:copy()
  local shots, film, ignored = {}, {}, {}
  for shot in new_player(settings), game do
    shots[#shots + 1] = shot
    local report = game:shoot(shot, { record = settings.record, preview = settings.preview })
    if report.frames then
      splice(film, report.frames, #shots)
    end
    if shot.tap and not report.tapped then
      ignored[#ignored + 1] = #shots
    end
  end
  local outcome = game:state()
  outcome.solved, outcome.shots = outcome.won, shots
  if settings.record then
    outcome.frames = film
  end
  if #ignored > 0 then
    outcome.ignored_taps = ignored
  end
  outcome.won, outcome.over, outcome.bird = nil, nil, nil
  return outcome
end

---The game as `play` would leave it, but without waiting for the rubble to rest after the last pig.
---@param game perch.Game it is left as it is
---@param settings perch.PlayOptions with their defaults filled in
---@param options? { preview: number } to cut each shot short
---@return perch.Game
function session.ending(game, settings, options)
  local _ <close> = chance.enter(settings.seed)
  local player = new_player(settings)
  local shot = player(game)
  while shot do
    game = game:try({ shot }, options or session.UNTIL_WON)[1]
    shot = player(game)
  end
  return game
end

---What the agent would do next.
---@param game perch.Game
---@param settings perch.PlayOptions with their defaults filled in
---@return perch.Shot? shot nil when the game is over or the agent gives up
function session.next_shot(game, settings)
  local _ <close> = chance.enter(settings.seed)
  return new_player(settings)(game)
end

---@param shots perch.Shot[]
---@param reserve perch.Shot[]
---@return perch.Shot[] plan a new list of both
function session.plan_of(shots, reserve)
  return table.move(reserve, 1, #reserve, #shots + 1, table.move(shots, 1, #shots, 1, {}))
end

---An agent that makes these shots, and then gives up.
---@param shots perch.Shot[]
---@return perch.Agent
function session.following(shots)
  return function(game)
    return shots[game:state().birds_used + 1]
  end
end

return session
