---perch solve
local physics = require "perch.physics"
local play = require "perch.play"
local progress = require "perch.progress"
local shared = require "perch.cli.shared"
local system = require "perch.system"
local verdicts = require "perch.cli.verdicts"

local LEVELS_A_JOB = 8
local COUNTS = { "birds_used", "birds_left", "pigs_left", "blocks_left", "score" }
local ORDER = { "file", "solved", "angle", "pull", "tap", table.unpack(COUNTS) }
local SEARCH_OPTIONS = { "agent", "budget", "attempts", "save" }

---@param command table
local function define(command)
  verdicts.define(command)
  command:option("--agent", "search (the default), naive, or a script."):argname "AGENT"
  command:option("--budget", "The most shots that the searching agent tries for one bird (default: 48).")
    :argname("N"):convert(shared.integer(1, 100000))
  command:option("--attempts", "The most plays of a level (default: 3).")
    :argname("N"):convert(shared.integer(1, 1000))
  command:flag("--save", "Save each win beside its level, as NAME.shots.json.")
  command:mutex(
    command:flag("--replay", "Do not search: make the shots that are saved beside each level."),
    command:option("--shots", "Do not search: make the shots in this JSON file."):argname "FILE"
  )
  command:option("--plays", "Also estimate difficulty, as the share of N noisy, naive plays that win.")
    :argname("N"):convert(shared.integer(1, 100000))
  shared.seed(command)
  command:epilog(
    "Not solved means only that the agent found no way. A win is a win in Perch's physics, not in Unity."
  )
end

---@param shot perch.Shot
---@return string
local function describe_shot(shot)
  local tap = shot.tap and (", tap at %.3f s"):format(shot.tap) or ""
  return ("\n  angle %.3f, pull %.3f%s"):format(shot.angle, shot.pull, tap)
end

---@param outcome perch.Outcome
---@param win_share? number
---@return string
local function describe(outcome, win_share)
  local birds = shared.plural(outcome.birds_used + outcome.birds_left, "bird")
  local parts = {
    ("%s with %d of %s"):format(outcome.solved and "won" or "not solved", outcome.birds_used, birds),
    outcome.solved and "; " or ("; %s and "):format(shared.plural(outcome.pigs_left, "pig")),
    shared.plural(outcome.blocks_left, "block") .. " left",
  }
  if outcome.solved and outcome.birds_used == 0 then
    parts[#parts + 1] = "; it has no pig, or none that outlasts settling"
  elseif outcome.solved and outcome.steady == false then
    parts[#parts + 1] = "; a slight error can lose it"
  end
  parts[#parts + 1] = win_share and ("; %.0f%% of noisy plays win"):format(100 * win_share)
  for _, shot in ipairs(outcome.shots) do
    parts[#parts + 1] = describe_shot(shot)
  end
  return table.concat(parts)
end

---@param entry perch.Verdict
---@param outcome perch.Outcome
---@param args table
local function fill_in(entry, outcome, args)
  if outcome.error then
    entry.error = entry.file .. ": " .. outcome.error
    return
  end
  local fields = { solved = outcome.solved, shots = outcome.shots, steady = outcome.steady }
  for _, name in ipairs(COUNTS) do
    fields[name] = outcome[name]
  end
  fields.win_share = args.plays and play.win_share(entry.level, { plays = args.plays, seed = args.seed })
  entry.fields, entry.passed, entry.text = fields, outcome.solved, describe(outcome, fields.win_share)
  if args.save and outcome.solved then
    entry.error = select(2, play.save_shots(outcome.shots, entry.file))
  end
end

---@param entry perch.Verdict
---@param args table
local function replay(entry, args)
  local shots, detail = play.load_shots(args.shots or entry.file)
  if not shots then
    entry.error = detail
    return
  end
  local outcome, message = play.replay(entry.level, shots, { rules = args.rules })
  fill_in(entry, outcome or { error = message }, args)
  if outcome and not outcome.solved and detail and detail ~= physics.solver then
    progress.warn(("%s: its shots were found on %s, not %s"):format(entry.file, detail, physics.solver))
  end
end

---@param entries perch.Verdict[]
---@param args table
local function search(entries, args)
  local levels = {}
  for index, entry in ipairs(entries) do
    levels[index] = entry.level
  end
  local settings =
    { agent = args.agent, parameters = { budget = args.budget }, attempts = args.attempts, seed = args.seed }
  settings.rules = args.rules
  for index, outcome in ipairs(play.solve_all(levels, settings)) do
    fill_in(entries[index], outcome, args)
  end
end

---@param args table
---@return integer status
local function run(args)
  local is_replay = args.replay or args.shots
  for _, name in ipairs(is_replay and SEARCH_OPTIONS or {}) do
    if args[name] then
      return shared.fail(("a replay does not search, so it cannot go with --%s"):format(name))
    end
  end
  return verdicts.run(args, {
    game = shared.choose_game(args),
    label = is_replay and "replaying" or "solving",
    batch = LEVELS_A_JOB * system.jobs(),
    order = ORDER,
    verb = "solved",
    judge = function(entries)
      if not is_replay then
        return search(entries, args)
      end
      for _, entry in ipairs(entries) do
        replay(entry, args)
      end
    end,
  })
end

return { summary = "Say whether levels can be won, and by which shots.", define = define, run = run }
