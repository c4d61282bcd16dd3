local ambient = require "perch.internal.ambient"
local files = require "perch.files"
local script = require "perch.internal.script"
local shared = require "perch.cli.shared"

local MOST_SEEDS = 10000
local RECIPE_OPTIONS = { "output", "seeds", "resume", "force", "checkpoint" }

---@param word string such as "1-10" or "1,5,8-9"
---@return integer[]? seeds
---@return string? message
local function parse_seeds(word)
  local seeds, seen = {}, {}
  for part in (word .. ","):gmatch "%s*(.-)%s*," do
    local first, last = part:match "^(%d+)%-(%d+)$"
    first, last = math.tointeger(tonumber(first or part)), math.tointeger(tonumber(last or part))
    if not (first and last) or last < first or last - first >= MOST_SEEDS - #seeds then
      return nil, ("expected at most %d seeds such as 1-10 or 1,5,8, not '%s'"):format(MOST_SEEDS, word)
    end
    for seed = first, last do
      if not seen[seed] then
        seeds[#seeds + 1], seen[seed] = seed, true
      end
    end
  end
  return seeds
end

---@param plan perch.Recipe
---@param path string
---@param args table
local function run_recipe(plan, path, args)
  local recipe, set = require "perch.recipe", shared.settings(args.set)
  if #args.arguments > 0 then
    error(("a recipe takes --set KEY=VALUE, not the argument '%s'"):format(args.arguments[1]), 0)
  elseif set.seed and type(plan.parameters) == "table" and plan.parameters.seed == nil then
    args.seed, set.seed = assert(shared.integer()(set.seed)), nil
  end
  local settings = {
    folder = args.output or ("runs/%s"):format(plan.name),
    set = set,
    seed = args.seed,
    resume = args.resume,
    force = args.force,
    checkpoint = args.checkpoint,
    game = args.game,
  }
  local earlier = args.resume and require("perch.recipe.record").read_summary(settings.folder)
  local seeds = args.seeds or earlier and earlier.seeds
  if seeds then
    recipe.repeat_over(path, seeds, settings)
  else
    recipe.execute(plan, settings)
  end
  io.stderr:write("results are in ", settings.folder, "\n")
end

---Prints what a fitness script makes of some levels.
---@param path string
---@param args table
---@return integer? status
local function try_fitness(path, args)
  local json, parameters = require "perch.json", shared.script_parameters(args.set)
  local fitness = require("perch.fitness").load(path, { parameters = parameters, seed = args.seed })
  require "perch.internal.unread"(parameters, { path })
  local game, status = shared.choose_game(args, args.level), nil
  for _, file in ipairs(assert(game:list(args.level))) do
    local level, message = game:load(file)
    local line = { file = file, error = message }
    if level then
      local warnings, value = game:warnings(level), fitness(level, { several = true })
      line.values, line.warnings = type(value) == "table" and value or { value }, warnings[1] and warnings
      line.fitness = line.values[1]
      for _, warning in ipairs(warnings) do
        require("perch.progress").warn(warning)
      end
    else
      status = shared.fail(message)
    end
    if args.json then
      print(json.encode(line, { order = { "file", "fitness", "values" } }))
    elseif level then
      print(file, table.unpack(line.values))
    end
  end
  return status
end

---@param path string
---@param args table
---@return integer? status
local function run_file(path, args)
  _G.arg = table.move(args.arguments, 1, #args.arguments, 1, { [0] = path })
  math.randomseed(args.seed or 0)
  local source, returned = script.run(path, table.unpack(args.arguments))
  if type(returned) == "table" and (returned.run or returned.parameters or returned.description) then
    return run_recipe(script.as_recipe(returned, path, source), path, args)
  elseif type(returned) == "function" then
    return shared.fail(path .. " is a fitness script: try it with --level FILE, or give it to `perch evolve`")
  end
  local unused = #args.set > 0 and "set"
  for _, name in ipairs(RECIPE_OPTIONS) do
    unused = unused or args[name] and name
  end
  if unused then
    require("perch.progress").warn(("%s returned no recipe, so --%s had no effect"):format(path, unused))
  end
  return 0
end

return {
  summary = "Run a Lua script or a recipe.",
  define = function(command)
    command:argument("file", "A Lua file, or the name of a shipped one such as recipes/NAME.lua.")
    command:argument("arguments", "Given to a script, as `...` and `arg`."):args "*"
    command:option("--set", "Override a parameter of the recipe."):argname("KEY=VALUE"):count "*"
    shared.output(command, "DIR", "The run's folder (default: runs/NAME)."):count "0-1"
    command:mutex(
      shared.seed(command, "the recipe's"),
      command
        :option("--seeds", "Repeat over seeds such as 1-10, and give each figure's mean and deviation.")
        :argname("LIST")
        :convert(parse_seeds)
    )
    shared.jobs(command)
    shared.resume(command)
    shared.force(command)
    command
      :option("--checkpoint", "Time between checkpoints (default: 1, or more if they are slow to write).")
      :argname("SECONDS")
      :convert(shared.number(0))
    command
      :option("--level", "Take the file as a fitness script, and print its value for these levels.")
      :argname("FILE_OR_DIR")
      :args "+"
    command:flag("--json", "With --level, print one JSON object a level.")
    shared.game(command)
    shared.rules(command)
  end,
  run = function(args)
    if args.json and not args.level then
      return shared.fail "--json goes with --level; a recipe's results are in its run.json"
    elseif args.rules then
      require("perch.physics").rules(args.rules) -- a wrong name is refused at once
    end
    local _ <close> = ambient.use_rules(args.rules)
    return (args.level and try_fitness or run_file)(files.find(args.file), args)
  end,
}
