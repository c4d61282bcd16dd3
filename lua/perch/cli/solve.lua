---perch solve
local json = require "perch.json"
local physics = require "perch.physics"
local play = require "perch.play"
local rule_sets = require "perch.internal.rules"
local shared = require "perch.cli.shared"
local shot_files = require "perch.play.shots"
local system = require "perch.system"
local verdicts = require "perch.cli.verdicts"
local words = require "perch.cli.solve_words"

local LEVELS_A_JOB = 16
local COUNTS = { "birds_used", "birds_left", "pigs_left", "blocks_left", "score" }
local ORDER = { "file", "solved", "angle", "pull", "tap", table.unpack(COUNTS) }
local SEARCH_OPTIONS = { "agent", "budget", "attempts" }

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
    command:option("--shots", "Do not search: make the shots in this JSON file."):argname "FILE",
    command:option("--shot", "Do not search: make this shot. Repeat it for each bird; TAP is in seconds.")
      :argname("ANGLE[,PULL[,TAP]]"):count("*"):convert(words.read_shot)
  )
  command:option("--plays", "Also estimate difficulty, as the share of N noisy, naive plays that win.")
    :argname("N"):convert(shared.integer(1, 100000))
  shared.output(command, "DIR", "Write the levels, their wins and a report with replays here."):count "0-1"
  shared.force(command)
  shared.seed(command)
  command:epilog(
    "Not solved means only that the agent found no way. A win is a win in Perch's physics, not in Unity."
  )
end

---@param entry perch.Verdict
---@param outcome perch.Outcome
---@param rules? perch.RuleSet
---@param args table
local function fill_in(entry, outcome, rules, args)
  if outcome.error then
    entry.error = entry.file .. ": " .. outcome.error
    return
  end
  local fields = { solved = outcome.solved, shots = outcome.shots, steady = outcome.steady }
  for _, name in ipairs(COUNTS) do
    fields[name] = outcome[name]
  end
  fields.reserve = outcome.reserve
  fields.rules = rule_sets.portable(rules)
  if args.plays then
    fields.win_share = play.win_share(entry.level, { plays = args.plays, seed = args.seed, rules = rules })
  end
  entry.fields, entry.passed = fields, outcome.solved
  entry.text = words.describe(entry.level, outcome, fields.win_share)
  verdicts.warn(entry, physics.warnings(entry.level))
  if args.save and outcome.solved then
    entry.error = select(2, play.save_shots(outcome.shots, entry.file, { rules = rules }))
  end
end

---@param entry perch.Verdict
---@param args table
local function replay(entry, args)
  local shots, solver, saved_rules = args.shot, nil, nil
  if #shots == 0 then
    shots, solver, saved_rules = shot_files.load(args.shots or entry.file)
  end
  if not shots then
    entry.error = solver
    return
  end
  local rules = args.rules or saved_rules
  local outcome, message = play.replay(entry.level, shots, { rules = rules })
  fill_in(entry, outcome or { error = message }, rules, args)
  if not outcome then
    return
  end
  verdicts.warn(entry, words.unused(shots, outcome))
  if saved_rules and json.encode(rule_sets.portable(saved_rules)) ~= json.encode(entry.fields.rules) then
    local name = type(saved_rules) == "string" and saved_rules or "other rules"
    verdicts.warn(entry, { ("its shots were found under %s, not %s"):format(name, rules) })
  elseif not outcome.solved and solver and solver ~= physics.solver then
    verdicts.warn(entry, { ("its shots were found on %s, not %s"):format(solver, physics.solver) })
  end
end

---@param entries perch.Verdict[]
---@param levels perch.Level[]
---@param args table
local function search(entries, levels, args)
  local outcomes = play.solve_all(levels, {
    agent = args.agent,
    parameters = { budget = args.budget },
    attempts = args.attempts,
    seed = args.seed,
    rules = args.rules,
  })
  for index, outcome in ipairs(outcomes) do
    fill_in(entries[index], outcome, args.rules, args)
  end
end

---@param args table
---@return integer status
local function run(args)
  local is_replay = args.replay or args.shots or #args.shot > 0
  for _, name in ipairs(SEARCH_OPTIONS) do
    if is_replay and args[name] then
      return shared.fail(("a replay does not search, so it cannot go with --%s"):format(name))
    end
  end
  if args.replay and args.save then
    return shared.fail "a replay makes the shots that are saved already, so it cannot go with --save"
  end
  local game = shared.choose_game(args, args.levels)
  if game.name ~= "science-birds" then
    return shared.fail("only Science Birds is played with shots; `perch check` judges " .. game.name)
  end
  local folder = args.output and args.output:gsub("(.)/+$", "%1")
  if folder then
    require("perch.cli.solve_folder").prepare(folder, args.force)
  end
  local played = {}
  local how = { game = game, order = ORDER, verb = "solved", batch = LEVELS_A_JOB * system.jobs() }
  how.label = is_replay and "replaying" or "solving"

  ---@param entries perch.Verdict[]
  ---@param levels perch.Level[]
  function how.judge(entries, levels)
    if not is_replay then
      search(entries, levels, args)
    end
    for _, entry in ipairs(entries) do
      if is_replay then
        replay(entry, args)
      end
      if args.output and entry.fields then
        played[#played + 1] = entry
      end
    end
  end
  local status = verdicts.run(args, how)
  if #played > 0 then
    local report = require("perch.cli.solve_folder").write(played, game, folder, args.force)
    io.stdout:flush()
    io.stderr:write("The replays are in ", report, "\n")
  end
  return status
end

return { summary = "Say whether levels can be won, and by which shots.", define = define, run = run }
