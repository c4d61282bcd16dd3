---perch train
local recipe = require "perch.recipe"
local record = require "perch.recipe.record"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@param command table
local function define(command)
  command:argument("levels", "Level files or folders."):args "+"
  shared.output(command, "MODEL", "The model to write. Its log, report and checkpoints go in MODEL.run.")
  command:option("--epochs", "Passes over the levels (default: until the held-out loss stops falling, "
    .. "or 500 from scratch)."):argname("E"):convert(shared.integer(1))
  command:option("--model", "The model to fine-tune (default: the shipped one)."):argname "FILE"
  command:option("--codec", "How levels become words. Any but pieces trains from scratch.")
    :choices { "pieces", "rows", "structures", "paper" }
  command:option("--set", "Any training option. A size such as decoder_size=256, or a KL schedule, "
    .. "trains from scratch."):argname("KEY=VALUE"):count "*"
  shared.game(command)
  shared.rules(command)
  shared.force(command)
  shared.resume(command)
  shared.seed(command)
  shared.jobs(command)
end

---The options that decide what is trained. A resumed run keeps those that are not given again, since earlier
---versions had other defaults.
---@param args table
---@param folder string of the run
---@return table
local function choices_of(args, folder)
  local earlier = args.resume and record.read_summary(folder)
  local before = earlier and type(earlier.parameters) == "table" and earlier.parameters or {}
  local choices = { set = args.set }
  for _, name in ipairs { "epochs", "codec", "model" } do
    choices[name] = args[name] or before[name]
  end
  return choices
end

---@param run perch.Run
---@param game perch.GameInterface
---@param levels any[]
---@param paths string[]
---@param args table
local function train(run, game, levels, paths, args)
  for _, path in ipairs(args.levels) do
    run:input(path)
  end
  local chosen, settings = run.parameters, shared.script_parameters(args.set)
  settings.epochs, settings.codec = settings.epochs or chosen.epochs, chosen.codec or settings.codec
  settings.model = chosen.model and run:input(chosen.model)
  settings.seed, settings.run, settings.progress, settings.paths = run.seed, run, true, paths
  local trained = assert(game:train(levels, settings))
  assert(trained:save(args.output))
  io.stderr:write(("wrote %s; its report is %s/report.html\n"):format(args.output, run.folder))
end

---@param args table
---@return integer? status
local function run(args)
  local exists, folder = system.kind(args.output), args.output .. ".run"
  if exists == "folder" then
    return shared.fail(args.output .. " is a folder; -o names the model's file")
  elseif exists and not (args.force or args.resume) then
    return shared.fail(args.output .. " exists; use another name or --force")
  end
  local game = shared.choose_game(args, args.levels)
  if not game.train then
    return shared.fail(("the game %s has no `train`, so it cannot make a model"):format(game.name))
  end
  local levels, paths, status = shared.read_levels(args.levels, game)
  if #levels == 0 then
    return shared.fail "there are no levels to train on"
  end
  -- With neither a model nor a checkpoint, an earlier run's folder holds nothing to lose.
  local is_spent = not exists and not (system.list(folder .. "/checkpoints") or {})[1]
  local recorded = choices_of(args, folder)
  recipe.execute({
    name = "train",
    description = "Training " .. args.output:match "[^/]*$",
    parameters = recorded,
    run = function(this)
      train(this, game, levels, paths, args)
    end,
  }, {
    folder = folder,
    set = recorded, -- so that a resume with other options is refused
    seed = args.seed,
    force = args.force or is_spent,
    resume = args.resume and not is_spent,
  })
  return status
end

return { summary = "Train a model on levels.", define = define, run = run }
