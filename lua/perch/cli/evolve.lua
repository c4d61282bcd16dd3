---perch evolve
local evolve = require "perch.evolve"
local files = require "perch.files"
local fitness = require "perch.fitness"
local model = require "perch.model"
local recipe = require "perch.recipe"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@param command table
local function define(command)
  command:option("--fitness", "A Lua script that returns a function of a level; lower is better.")
    :argname("SCRIPT"):count(1)
  command:option("--set", "A parameter for the script."):argname("KEY=VALUE"):count "*"
  command:option("--penalty", "A further script that gives 0 for a sound level, and more for a worse one.")
    :argname("SCRIPT"):count "*"
  shared.model(command)
  command:option("-n --count", "How many levels to keep.", "5"):argname("N"):convert(shared.integer(1, 10000))
  command:option("--generations", "How long to search.", "100"):argname("G"):convert(shared.integer(1))
  command:option("--population", "Candidates a generation.", "60")
    :argname("N"):convert(shared.integer(4, 8192))
  command:option("--space", "Search over one latent vector, or the paper's (alpha, beta).", "z")
    :choices { "z", "distribution" }
  command:mutex(
    command:flag("--raw", "Do not penalise levels that fall or have no pig."),
    shared.solvable(command)
  )
  shared.output(command)
  shared.force(command)
  shared.resume(command)
  shared.seed(command)
  shared.jobs(command)
end

---@param run perch.Run
---@param settings perch.EvolveOptions
---@param args table
local function search(run, settings, args)
  run:input(args.fitness)
  run:input(args.model or model.shipped)
  for _, path in ipairs(args.penalty) do
    run:input(path)
  end
  settings.run = run
  local result, entries = evolve.run(settings), {}
  for index, best in ipairs(result.best) do
    entries[index] = { level = best.level, measures = { fitness = best.fitness }, shots = best.shots }
  end
  run:levels(entries)
  run:figure("generations", #result.history)
  run:figure("levels", #entries)
  for index, entry in ipairs(entries) do
    print(("%s/level-%02d.xml\t%.6g"):format(run.folder, index + 3, entry.measures.fitness))
  end
  local early = result.stopped == "generations" and "" or (", by the rule '%s'"):format(result.stopped)
  io.stderr:write(("stopped after %s%s; see %s/report.html\n")
    :format(shared.plural(#result.history, "generation"), early, run.folder))
end

---@param args table
---@return integer? status
local function run(args)
  local parameters = shared.script_parameters(args.set)
  local penalties = args.raw and {} or evolve.default_penalties()
  table.move(args.penalty, 1, #args.penalty, #penalties + 1, penalties)
  -- Everything is loaded before the folder is touched, so that a typing mistake costs nothing.
  for index, path in ipairs(penalties) do
    penalties[index] = fitness.load(path, { parameters = parameters, seed = args.seed })
  end
  local settings = {
    fitness = fitness.load(args.fitness, { parameters = parameters, seed = args.seed }),
    penalties = penalties,
    model = assert(model.load(args.model)),
    decoding = { guided = not args.plain },
    space = args.space,
    generations = args.generations,
    population = args.population,
    count = args.count,
    solvable = args.solvable,
    progress = true,
  }
  local recorded = { set = args.set, penalty = args.penalty, fitness = args.fitness }
  for _, name in ipairs { "count", "generations", "population", "space", "plain", "raw", "solvable" } do
    recorded[name] = args[name] or false
  end
  local record = recipe.execute({
    name = "evolve",
    description = "Latent variable evolution with " .. args.fitness:match "[^/]*$",
    source = assert(system.read_text(files.find(args.fitness))),
    parameters = recorded,
    run = function(this)
      search(this, settings, args)
    end,
  }, {
    folder = args.output,
    set = recorded, -- so that a resume with other options is refused
    seed = args.seed or 0,
    force = args.force,
    resume = args.resume,
    quiet = true,
  })
  local found = record.figures[2].value
  if found < args.count then
    local kind = args.solvable and "different levels that the agent could win" or "sound, different levels"
    return shared.fail(("the search found only %d of %d %s"):format(found, args.count, kind), 1)
  end
end

return { summary = "Evolve levels that a fitness script likes.", define = define, run = run }
