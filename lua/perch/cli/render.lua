---perch render
local progress = require "perch.progress"
local shared = require "perch.cli.shared"

---@param command table
local function define(command)
  command:argument("levels", "Level files or folders. Several levels make a contact sheet."):args "*"
  shared.output(command, "PICTURE", "The picture to write: a name that ends in .png or .svg.")
  command:option("--width", "The width of one level, in pixels."):argname("N"):convert(shared.integer(16))
  command:option("--columns", "The columns of a contact sheet."):argname("N"):convert(shared.integer(1))
  command:flag("--crop", "Zoom in on the pieces.")
  command:flag("--settle", "Let each level settle, and show what fell.")
  command:option("--shots", "Draw the paths of the shots saved beside each level, or in this JSON file.")
    :argname("FILE"):args "?"
  shared.game(command)
  shared.rules(command)
  shared.jobs(command)
end

---Adds what fell to the picture's settings.
---@param game perch.GameInterface
---@param levels any[]
---@param settings table
local function show_settling(game, levels, settings)
  settings.settled = {}
  for index, checked in ipairs(game:check(levels, { settle = true })) do
    if not (checked.settled or checked.error) then
      error("--settle is not for tile levels or others that cannot fall, as in " .. game.name, 0)
    end
    settings.settled[index] = checked.settled or false
    if settings.captions[index] then
      settings.captions[index] = settings.captions[index] .. (checked.passed and ": stands" or ": falls")
    end
  end
end

---Adds the paths of the birds, and what broke, to the picture's settings.
---@param levels perch.Level[]
---@param paths string[]
---@param args table
---@param settings table
---@return string? fault
local function show_shots(levels, paths, args, settings)
  local play, faults = require "perch.play", {}
  settings.played = {}
  for index, level in ipairs(levels) do
    local outcome
    local shots, fault = play.load_shots(args.shots[1] or paths[index])
    if shots then
      outcome, fault = play.replay(level, shots, { record = true, rules = args.rules })
    end
    settings.played[index] = outcome or false
    if outcome then
      local verdict = outcome.solved and ": won with " or ": not won with "
      local name = paths[index]:match "[^/]*$"
      settings.captions[index] = name .. verdict .. shared.plural(#outcome.shots, "shot")
    else
      faults[#faults + 1] = fault
    end
  end
  if #faults == #levels then
    return faults[1] .. "; `perch solve --save` writes the shots"
  end
  for _, fault in ipairs(faults) do
    progress.warn(fault .. "; its level is drawn without shots")
  end
end

---@param args table
---@return integer? status
local function run(args)
  if args.shots and args.shots[1] and not args.shots[1]:lower():find "%.json$" then
    table.insert(args.levels, table.remove(args.shots)) -- in `--shots level.xml`, that is a level
  end
  if #args.levels == 0 then
    return shared.fail "missing argument 'levels': name the level files or folders to draw"
  elseif args.shots and args.settle then
    return shared.fail "--shots cannot go with --settle"
  end
  local game = shared.choose_game(args, args.levels)
  if not game.draw then
    return shared.fail(("the game %s has no `draw`, so it cannot make pictures"):format(game.name))
  end
  if args.shots and game.name ~= "science-birds" then
    return shared.fail(("--shots is for Science Birds, not for %s"):format(game.name))
  end
  local levels, paths, status = shared.read_levels(args.levels, game)
  if #levels == 0 then
    return status
  end
  local settings = { width = args.width, columns = args.columns, crop = args.crop, captions = {} }
  if #levels > 1 then
    for index, path in ipairs(paths) do
      settings.captions[index] = path:match "[^/]*$"
    end
  end
  if args.settle then
    show_settling(game, levels, settings)
  end
  local fault = args.shots and show_shots(levels, paths, args, settings)
  if fault then
    return shared.fail(fault)
  end
  local saved, message = game:draw(levels, args.output, settings)
  if not saved then
    return shared.fail(message)
  end
  return status
end

return { summary = "Draw levels as a PNG or SVG picture.", define = define, run = run }
