local ambient = require "perch.internal.ambient"
local culprit = require "perch.internal.culprit"
local digest = require "perch.core.digest"
local events = require "perch.recipe.events"
local files = require "perch.files"
local new_run = require "perch.recipe.run"
local options = require "perch.internal.options"
local parameters = require "perch.recipe.parameters"
local record = require "perch.recipe.record"
local resume = require "perch.recipe.resume"
local script = require "perch.internal.script"
local spread = require "perch.recipe.spread"
local system = require "perch.system"

---Repeatable runs: a seed, named parameters, and a folder that records what was done.
---@class perch.recipe
local recipe = {}

---What a recipe's file returns.
---@class perch.Recipe
---@field run fun(run: perch.Run): any does the work
---@field description? string
---@field name? string the file's name by default
---@field seed? integer 0 by default
---@field parameters? table<string, any> each with its default
---@field source? string the text that is copied into the run's folder; that of the file by default

local RECIPE_RULES = {
  run = { "function", required = true },
  description = { "string" },
  name = { "string", default = "run" },
  seed = { "integer", default = 0 },
  parameters = { "table", default = {} },
  source = { "string" },
}

---@param given perch.Recipe|string
---@return perch.Recipe
local function resolve_recipe(given)
  if type(given) == "string" then
    local path = files.find(given)
    local source, returned = script.run(path)
    if type(returned) ~= "table" then
      error(path .. ": a recipe must return a table with a `run` function", 0)
    end
    given = script.as_recipe(returned, path, source)
  end
  local resolved, result = pcall(options.resolve, given, RECIPE_RULES)
  if not resolved then
    error("in the recipe, " .. script.without_own_position(result):gsub("option '", "field '"), 0)
  end
  return result
end

---@class perch.ExecuteOptions
---@field folder? string runs/NAME by default
---@field set? table<string, any> overrides parameters; a string is read as the type of the default
---@field seed? integer overrides the recipe's
---@field resume? boolean go on from the folder's checkpoints, with its seed and parameters
---@field force? boolean replace earlier results; with `resume`, go on although something has changed
---@field game? string|perch.GameInterface saves, draws and describes the levels; Science Birds by default
---@field rules? string|table the rule set of every call that names none
---@field keep? string[] files that `force` must not remove
---@field quiet? boolean do not print the figures
---@field checkpoint? number seconds between checkpoints; by default 1, or more if they are slow to write

local RULES = {
  folder = { "string" },
  set = { "table", default = {} },
  seed = { "integer" },
  resume = { "boolean", default = false },
  force = { "boolean", default = false },
  game = { "string|table" },
  rules = { "string|table" },
  keep = { "table" },
  quiet = { "boolean", default = false },
  checkpoint = { "number", min = 0 },
}

local WORTHLESS = { ["run.json"] = true, ["recipe.lua"] = true, ["culprit.xml"] = true }

---A run that failed at once left nothing to lose, so its script can be mended and simply run again.
---@param folder string
---@return boolean
local function holds_work(folder)
  for _, name in ipairs(assert(system.list(folder))) do
    if not WORTHLESS[name] then
      return true
    end
  end
  return false
end

---@param plan perch.Recipe
---@param settings perch.ExecuteOptions
local function prepare_folder(plan, settings)
  local folder, force = settings.folder, settings.force
  local summary = not force and record.read_summary(folder)
  if summary and not summary.finished then
    if holds_work(folder) then
      error(folder .. " holds an unfinished run; use --resume to go on with it, or --force to start again", 0)
    end
    force = true
  end
  local extension = settings.game and settings.game.extension
  assert(files.prepare(folder, { force = force, inputs = settings.keep, extension = extension }))
  for _, name in ipairs { "report.html", "figures.csv", plan.source and "recipe.lua" or nil } do
    if not force and system.kind(folder .. "/" .. name) then
      error(("%s already holds a %s; use another folder or --force"):format(folder, name), 0)
    end
  end
end

---@param plan perch.Recipe
---@param folder string
local function copy_source(plan, folder)
  if plan.source then
    assert(system.write(folder .. "/recipe.lua", plan.source))
  end
end

---@param summary table
---@param settings perch.ExecuteOptions
---@return table summary
local function recall(summary, settings)
  resume.tidy(settings.folder)
  for _, figure in ipairs(summary.figures) do
    figure.value = tonumber(figure.value) or 0 / 0 -- JSON has only null for what is not finite
  end
  if not settings.quiet then
    io.stderr:write("the run in ", settings.folder, " is already finished\n")
    for _, figure in ipairs(summary.figures) do
      events.print_figure(figure)
    end
  end
  return summary
end

---Runs a recipe and fills its folder. It raises an error if the recipe does, and the run can then resume.
---@param given perch.Recipe|string a recipe, or the path of one
---@param settings? perch.ExecuteOptions
---@return perch.RunRecord record on resuming a finished run, only what its run.json holds
---@return any result what the recipe's `run` returned
function recipe.execute(given, settings)
  settings = options.resolve(settings, RULES)
  local plan = resolve_recipe(given)
  settings.folder = settings.folder or "runs/" .. plan.name
  local folder, on_change = settings.folder, resume.on_change(settings.folder, settings.force)
  local earlier = settings.resume and record.read_summary(folder)
  local _ <close> = ambient.use_rules(settings.rules or not ambient.rules and earlier and earlier.rules)
  settings.game = settings.game and require("perch.games").load(settings.game)
  local contents = record.new {
    game = settings.game,
    name = plan.name,
    description = plan.description,
    seed = settings.seed or plan.seed,
    parameters = parameters.resolve(plan.parameters, settings.set),
    recipe_sha256 = plan.source and digest.sha256(plan.source),
  }
  if earlier then
    resume.inherit(contents, earlier, settings)
    resume.compare(contents, earlier, on_change)
    if earlier.finished then
      return recall(earlier, settings)
    end
  else
    prepare_folder(plan, settings)
  end
  local run = new_run {
    record = contents,
    folder = folder,
    quiet = settings.quiet,
    checkpoint_seconds = settings.checkpoint,
    earlier_inputs = earlier and earlier.inputs or {},
    on_change = on_change,
  }
  record.write_summary(contents, folder, run.earlier_inputs)
  copy_source(plan, folder)

  local _ <close> = culprit.keep_in(folder)
  math.randomseed(run.seed)
  local result = plan.run(run)
  record.write_all(contents, folder)
  resume.tidy(folder)
  return contents, result
end

---A figure over several seeds.
---@class perch.FigureSpread
---@field name string
---@field mean number
---@field deviation number of the sample; 0 for one run
---@field min number
---@field max number
---@field runs integer how many seeds gave the figure

---Runs a recipe once for each seed, in the subfolders seed-N, and sums up its figures in figures.csv.
---@param given perch.Recipe|string a recipe, or the path of one, which is then read afresh for each seed
---@param seeds integer[]
---@param settings? perch.ExecuteOptions
---@return perch.FigureSpread[]
function recipe.repeat_over(given, seeds, settings)
  settings = options.resolve(settings, RULES)
  local plan = resolve_recipe(given)
  parameters.resolve(plan.parameters, settings.set) -- a misspelt name must not cost earlier results
  local folder, quiet = settings.folder or "runs/" .. plan.name, settings.quiet
  settings.folder, settings.game = folder, settings.game and require("perch.games").load(settings.game)
  local earlier = settings.resume and record.read_summary(folder)
  if not earlier then
    prepare_folder(plan, settings)
  elseif not earlier.seeds then
    error(folder .. " holds a single run; resume it without --seeds", 0)
  elseif next(settings.set) == nil then
    settings.set = earlier.set -- for the seeds that have not begun
  end
  local summary = spread.new(plan.name, seeds, settings.set, folder)
  copy_source(plan, folder)
  for index, seed in ipairs(seeds) do
    if not quiet then
      io.stderr:write(("seed %d (%d of %d)\n"):format(seed, index, #seeds))
    end
    settings.folder, settings.seed, settings.quiet = ("%s/seed-%d"):format(folder, seed), seed, true
    summary:add(recipe.execute(given, settings).figures)
  end
  return summary:finish(quiet)
end

return recipe
