---What the commands share. `--jobs` takes effect before a command runs.
local progress = require "perch.progress"

local shared = {}

local MOST_JOBS = 64

---@param low? number
---@param high? number
---@return string
local function describe_range(low, high)
  if low and high then
    return (" from %s to %s"):format(low, high)
  end
  return low and " of at least " .. low or ""
end

---@param kind string
---@param parse fun(word: string): number?
---@param low? number
---@param high? number
---@return fun(word: string): number?, string?
local function converter(kind, parse, low, high)
  return function(word)
    local value = parse(word)
    if value and value - value == 0 and value >= (low or value) and value <= (high or value) then
      return value
    end
    return nil, ("expected %s%s, not '%s'"):format(kind, describe_range(low, high), word)
  end
end

---For an option's `convert`: a whole number in a range.
---@param low? integer
---@param high? integer
---@return fun(word: string): integer?, string?
function shared.integer(low, high)
  return converter("a whole number", function(word)
    return tonumber(word) and math.tointeger(tonumber(word))
  end, low, high)
end

---For an option's `convert`: a finite number in a range.
---@param low? number
---@param high? number
---@return fun(word: string): number?, string?
function shared.number(low, high)
  return converter("a number", tonumber, low, high)
end

---Adds --seed. `args.seed` is nil when it is not given.
---@param command table
---@param default? string what the help names as the default; 0 unless given
---@return table option
function shared.seed(command, default)
  local help = ("The same seed gives the same results (default: %s)."):format(default or 0)
  return command:option("--seed", help):argname("N"):convert(shared.integer())
end

---Adds --jobs.
---@param command table
---@return table option
function shared.jobs(command)
  local help = "Threads to use; results do not depend on it (default: one a core)."
  return command:option("--jobs", help):argname("N"):convert(shared.integer(0, MOST_JOBS))
end

---Adds -o, as `args.output`. It is required unless the caller adds `:count "0-1"`.
---@param command table
---@param placeholder? string such as "MODEL"; "DIR" by default
---@param help? string
---@return table option
function shared.output(command, placeholder, help)
  help = help or "The folder for the results."
  return command:option("-o --output", help):argname(placeholder or "DIR"):count(1)
end

---Adds --force.
---@param command table
---@return table flag
function shared.force(command)
  return command:flag("--force", "Replace earlier results.")
end

---Adds --resume.
---@param command table
---@return table flag
function shared.resume(command)
  return command:flag("--resume", "Go on from the checkpoints of an interrupted run.")
end

---Adds --model and --plain.
---@param command table
function shared.model(command)
  command:option("--model", "A model from `perch train` (default: the shipped one)."):argname "FILE"
  command:flag("--plain", "Decode without the guide that keeps pieces supported.")
end

---Adds --game.
---@param command table
---@return table option
function shared.game(command)
  local help = "A shipped game, a game's script, or a tile game's JSON legend or GVGAI rules "
    .. "(default: that of the model or the levels)."
  return command:option("--game", help):argname "NAME|FILE"
end

---@param word string
---@return { width: integer, height: integer }?
---@return string? message
local function read_size(word)
  local width, height = word:match "^%s*(%d%d?%d?%d?%d?)%s*[xX]%s*(%d%d?%d?%d?%d?)%s*$"
  if not width or tonumber(width) == 0 or tonumber(height) == 0 then
    return nil, ("expected a width and a height in tiles, such as 32x22; not '%s'"):format(word)
  end
  return { width = tonumber(width), height = tonumber(height) }
end

---Adds --size.
---@param command table
---@return table option
function shared.size(command)
  local help = "Of a tile level (default: like the examples')."
  return command:option("--size", help):argname("WxH"):convert(read_size)
end

---Adds --rules.
---@param command table
---@return table option
function shared.rules(command)
  local help = "The rule set of Science Birds: science-birds (the default), aibirds, or a script."
  return command:option("--rules", help):argname "NAME|FILE"
end

---The game of a command: that of --game, or of the model, or of the level files, or else Science Birds.
---@param args table
---@param paths? string[] level files and folders
---@param model? perch.ModelInterface
---@return perch.GameInterface
function shared.choose_game(args, paths, model)
  local source = args.game or model and model.game
  local is_legend = args.game and args.game:find "%.%w+$" and not args.game:find "%.lua$"
  if paths and (is_legend or not source) then
    source = require "perch.tiles.discover"(paths, args.game) or source
  end
  return require("perch.games").load(source, { rules = args.rules })
end

---Adds --solvable.
---@param command table
---@return table flag
function shared.solvable(command)
  return command:flag("--solvable", "Keep only levels that the agent wins, and save the shots beside each.")
end

---The words given to --set, by key.
---@param words string[] each KEY=VALUE
---@return table<string, string>
function shared.settings(words)
  local set = {}
  for _, word in ipairs(words) do
    local key, value = word:match "^%s*([^=]-)%s*=(.*)$"
    set[key or error(("--set takes KEY=VALUE, not '%s'"):format(word), 0)] = value
  end
  return set
end

---The same, with numbers and booleans read as such.
---@param words string[] each KEY=VALUE
---@return table<string, any>
function shared.script_parameters(words)
  local parameters = shared.settings(words)
  for key, word in pairs(parameters) do
    parameters[key] = require("perch.recipe.parameters").guess(word)
  end
  return parameters
end

---"1 level" or "2 levels".
---@param count integer
---@param noun string
---@return string
function shared.plural(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

---Prints an error, for `return shared.fail(message, 1)`. An error that a command raises has status 2.
---@param message string
---@param status? integer 2, for bad input, by default
---@return integer status
function shared.fail(message, status)
  progress.clear()
  io.stdout:flush()
  io.stderr:write("perch: ", message, "\n")
  return status or 2
end

---Reads files and folders, and prints their warnings. A file that cannot be read is reported, and the rest
---go on.
---@param given string[]
---@param game? perch.GameInterface Science Birds by default
---@return any[] levels
---@return string[] paths
---@return integer? status
function shared.read_levels(given, game)
  game = require("perch.games").load(game)
  local levels, paths, status = {}, {}, nil
  for _, path in ipairs(assert(game:list(given))) do
    local level, message = game:load(path)
    if level then
      levels[#levels + 1], paths[#paths + 1] = level, path
      for _, warning in ipairs(game:warnings(level)) do
        progress.warn(warning)
      end
    else
      status = shared.fail(message .. "; it is left out")
    end
  end
  return levels, paths, status
end

return shared
