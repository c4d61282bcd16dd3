---perch train
local model = require "perch.model"
local progress = require "perch.progress"
local recipe = require "perch.recipe"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@param command table
local function define(command)
  command:argument("levels", "Level files or folders."):args "+"
  shared.output(command, "MODEL", "The model to write. Its log, report and checkpoints go in MODEL.run.")
  command:option("--epochs", "Passes over the levels.", "500"):argname("E"):convert(shared.integer(1))
  command:option("--codec", "How levels become words.", "rows"):choices { "rows", "structures", "paper" }
  command:option("--set", "Any option of perch.vae.train, such as decoder_size=256.")
    :argname("KEY=VALUE"):count "*"
  shared.force(command)
  shared.resume(command)
  shared.seed(command)
  shared.jobs(command)
end

---@param run perch.Run
---@param levels perch.Level[]
---@param paths string[]
---@param args table
local function train(run, levels, paths, args)
  for _, path in ipairs(args.levels) do
    run:input(path)
  end
  local settings = shared.script_parameters(args.set)
  settings.epochs, settings.codec = settings.epochs or args.epochs, args.codec
  settings.seed, settings.run, settings.progress = run.seed, run, true
  settings.on_loss = function(index, losses)
    local more = losses[2] and (", and %d more"):format(#losses - 1) or ""
    progress.warn(("%s: in encoding, %s%s"):format(paths[index], losses[1], more))
  end
  local trained, history = assert(model.train(levels, settings))
  assert(trained:save(args.output))
  run:figure("training levels", trained.vae:info().sentences)
  run:figure("words", #trained.vae:words())
  run:figure("reconstruction, nats a word", history[#history].reconstruction)
  run:figure("KL, nats a level", history[#history].kl)
  io.stderr:write(("wrote %s; its loss curves are in %s/report.html\n"):format(args.output, run.folder))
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
  local levels, paths, status = shared.read_levels(args.levels)
  if #levels == 0 then
    return shared.fail "there are no levels to train on"
  end
  -- With neither a model nor a checkpoint, an earlier run's folder holds nothing to lose.
  local is_spent = not exists and not (system.list(folder .. "/checkpoints") or {})[1]
  local recorded = { epochs = args.epochs, codec = args.codec, set = args.set }
  recipe.execute({
    name = "train",
    description = "Training " .. args.output:match "[^/]*$",
    parameters = recorded,
    run = function(this)
      train(this, levels, paths, args)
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
