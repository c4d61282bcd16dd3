---perch evolve
local ambient = require "perch.internal.ambient"
local evolve = require "perch.evolve"
local files = require "perch.files"
local fitness = require "perch.fitness"
local model = require "perch.model"
local options = require "perch.internal.options"
local recipe = require "perch.recipe"
local record = require "perch.recipe.record"
local set_up = require "perch.search.setup"
local shared = require "perch.cli.shared"
local system = require "perch.system"
local warn_of_unread = require "perch.internal.unread"

local USUAL_COUNT = 5
local STOPS = { generations = "", target = ", at the target", no_change = ", when it no longer improved" }

-- The record holds these, so that a resume with others is refused. A run of format 1 has only the older.
local OLDER_OPTIONS =
  { "fitness", "set", "penalty", "count", "generations", "population", "space", "plain", "raw", "solvable" }
local NEWER_OPTIONS =
  { "method", "target", "max_pieces", "birds", "from", "lock", "operators", "game", "size" }

---@param command table
local function define(command)
  command:option("--fitness", "A Lua script that returns a function of a level; lower is better.")
    :argname("SCRIPT"):count(1)
  command:option("--set", "A parameter for the scripts."):argname("KEY=VALUE"):count "*"
  command:option("--penalty", "A further script that gives 0 for a sound level, and more for a worse one.")
    :argname("SCRIPT"):count "*"
  command:option("--method", "latent searches the model, build edits pieces, auto (the default) does both.")
    :argname "auto|latent|build|SCRIPT"
  command:option("--target", "Stop when a sound level has this fitness or less.")
    :argname("VALUE"):convert(shared.number())
  command:option("--from", "Start from this level."):argname "LEVEL"
  command:option("--lock", "A script whose function says which pieces of that level must stay.")
    :argname "SCRIPT"
  command:option("--operators", "A script with another mix of edits."):argname "SCRIPT"
  command:option("--birds", "The birds of every level, such as red,black."):argname "LIST"
  command:option("-n --count", "How many levels to keep (default: 5, or up to 20 of a front).")
    :argname("N"):convert(shared.integer(1, 10000))
  command:option("--generations", "How long to search (default: 100, and more while edits pay).")
    :argname("G"):convert(shared.integer(1))
  command:option("--population", "Candidates a generation.", "60")
    :argname("N"):convert(shared.integer(4, 8192))
  command:option("--space", "Search over one latent vector, or the paper's (alpha, beta).", "z")
    :choices { "z", "distribution" }
  local raw = command:flag("--raw", "Do not penalise levels that fall, have no pig or pass the limits.")
  command:mutex(raw, shared.solvable(command))
  command:mutex(
    raw,
    command:option("--max-pieces", "The most movable pieces in a level (default: 150).")
      :argname("N"):convert(shared.integer(1, 10000))
  )
  for _, add in ipairs { "size", "model", "game", "rules", "output", "force", "resume", "seed", "jobs" } do
    shared[add](command)
  end
end

---@param args table
---@return string[] paths of the scripts that get the parameters
local function scripts_of(args)
  local paths = { args.fitness, table.unpack(args.penalty) }
  if args.lock then
    table.insert(paths, args.lock)
  end
  if args.method and args.method:find "[./]" then
    table.insert(paths, args.method)
  end
  return paths
end

---@param values number[]
---@return table<string, number> measures "fitness", "fitness_2" and so on
---@return string[] labels
local function name_values(values)
  local measures, labels = {}, {}
  for index, value in ipairs(values) do
    labels[index] = index == 1 and "fitness" or "fitness_" .. index
    measures[labels[index]] = value
  end
  return measures, labels
end

---@param run perch.Run
---@param result perch.Evolution
local function publish(run, result)
  local entries, front = {}, { points = {} }
  for index, best in ipairs(result.best) do
    front.points[index] = best.values or { best.fitness }
    entries[index] = { level = best.level, shots = best.shots, reserve = best.reserve }
    entries[index].measures, front.labels = name_values(front.points[index])
  end
  run:levels(entries)
  run:figure("generations", #result.history)
  run:figure("levels", #entries)
  if front.labels and #front.labels > 1 then
    run:front("trade-offs", front)
  end
  for index, values in ipairs(front.points) do
    local file = run.folder .. "/" .. run.record.levels[index].file
    print(file .. ("\t%.6g"):rep(#values):format(table.unpack(values)))
  end
  local why = STOPS[result.stopped] or (", by the rule '%s'"):format(result.stopped)
  io.stderr:write(("stopped after %s%s; see %s/report.html\n")
    :format(shared.plural(#result.history, "generation"), why, run.folder))
end

---@param args table gets the defaults; a run that the first release began keeps those of its day
---@return table parameters for the record
local function settle_options(args)
  local earlier = args.resume and record.read_summary(args.output)
  if earlier and earlier.parameters and not earlier.parameters.method then
    args.count, args.generations = args.count or USUAL_COUNT, args.generations or 100
    args.is_format_1, args.model = true, args.model or model.shipped
    args.method = args.method ~= "latent" and args.method or nil
  else
    args.method = args.method or "auto"
  end
  args.rules = args.rules or earlier and earlier.rules or nil
  local recorded = {}
  for _, name in ipairs(OLDER_OPTIONS) do
    recorded[name] = args[name] or false
  end
  for _, name in ipairs(NEWER_OPTIONS) do
    if args[name] or not args.is_format_1 then
      recorded[name] = args[name] or false
    end
  end
  return recorded
end

---Everything is loaded before the folder is touched, so that a typing mistake costs nothing.
---@param args table
---@return perch.EvolveOptions
local function load_settings(args)
  local parameters = shared.script_parameters(args.set)
  local settings = { parameters = parameters, extra_penalties = {}, progress = true }
  for _, name in ipairs { "count", "generations", "population", "space", table.unpack(NEWER_OPTIONS) } do
    settings[name] = args[name]
  end
  settings.model = args.model and assert(model.load(args.model))
  settings.game = shared.choose_game(args, args.from and { args.from }, settings.model)
  settings.from = args.from and assert(settings.game:load(args.from))
  settings.decoding, settings.solvable = args.plain and { guided = false } or nil, args.solvable
  if args.raw or args.is_format_1 then
    settings.penalties = { table.unpack(evolve.default_penalties(), 1, args.raw and 0 or 2) }
  end
  settings.fitness = fitness.load(args.fitness, { parameters = parameters, seed = args.seed })
  for index, path in ipairs(args.penalty) do
    settings.extra_penalties[index] = fitness.load(path, { parameters = parameters, seed = args.seed })
  end
  local trial = options.merge(settings)
  set_up(trial)
  settings.model = trial.model
  warn_of_unread(parameters, scripts_of(args))
  return settings
end

---@param args table
---@return integer? status
local function run(args)
  local recorded = settle_options(args)
  local _ <close> = ambient.use_rules(args.rules)
  local settings, inputs = load_settings(args), scripts_of(args)
  args.model = args.model or settings.model and settings.model.vae and model.default
  for _, name in ipairs { "model", "from", "operators" } do
    if args[name] then
      table.insert(inputs, args[name])
    end
  end
  local contents, result = recipe.execute({
    name = "evolve",
    description = "Evolution with " .. args.fitness:match "[^/]*$",
    source = assert(system.read_text(files.find(args.fitness))),
    parameters = recorded,
    run = function(this)
      for _, path in ipairs(inputs) do
        this:input(path)
      end
      settings.run = this
      local result = evolve.run(settings)
      publish(this, result)
      return result
    end,
  }, {
    folder = args.output,
    set = recorded,
    seed = args.seed or 0,
    game = settings.game,
    keep = { args.from },
    force = args.force,
    resume = args.resume,
    quiet = true,
  })
  local found, wanted = contents.figures[2].value, args.count or USUAL_COUNT
  if found < wanted and #contents.fronts == 0 then
    local kind = args.solvable and "different levels that the agent could win" or "sound, different levels"
    local cause = result and result.problem and "; " .. result.problem or ""
    return shared.fail(("the search found only %d of %d %s%s"):format(found, wanted, kind, cause), 1)
  end
end

return { summary = "Evolve levels that a fitness script likes.", define = define, run = run }
