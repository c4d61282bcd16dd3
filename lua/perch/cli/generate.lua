---perch generate
local competition = require "perch.competition"
local files = require "perch.files"
local generate = require "perch.generate"
local model = require "perch.model"
local read_pigs = require "perch.internal.pig_range"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@param command table
local function define(command)
  command:option("-n --count", "How many levels (default: 10, and 1 for an outline).")
    :argname("N"):convert(shared.integer(1, 100000))
  shared.model(command)
  shared.game(command)
  shared.rules(command)
  command:option("--like", "Make variations of this level."):argname "LEVEL"
  command:option("--change", "The share of it that a variation changes (default: 0.3).")
    :argname("SHARE"):convert(shared.number(0.05, 0.95))
  command:option("--from", "Keep every piece of this level, and build on it."):argname "LEVEL"
  command:option("--outline", "Build this shape: text art in which # is filled, or a PNG sketch.")
    :argname "FILE"
  command:option("--height", "How high to build it (default: to suit its detail).")
    :argname("UNITS"):convert(shared.number(1, 12))
  shared.size(command)
  command:option("--pigs", "The least and the most pigs."):argname("MIN,MAX"):convert(read_pigs)
  command:option("--birds", "The birds of every level, such as red,black."):argname "LIST"
  command:option("--difficulty", "Make a pack with wins: easy, medium, hard, or the share of plays that win.")
    :argname "FROM[,TO]"
  command:option("--parameters", "An AIBIRDS request, in place of -n and --pigs."):argname "FILE"
  command:mutex(
    command:flag("--raw", "Keep every sample unchecked, to measure the model itself."),
    shared.solvable(command)
  )
  command:option("--temperature", "Above 0, words are sampled, not the likeliest (default: the model's).")
    :argname("T"):convert(shared.number(0, 100))
  command:flag("--pictures", "Save a PNG beside each level.")
  shared.output(command)
  shared.force(command)
  shared.seed(command)
  shared.jobs(command)
end

---@param result perch.Generated
---@param paths string[]
---@return string
local function summarise(result, paths)
  local text = shared.plural(#paths, "level") .. " from " .. shared.plural(result.candidates, "candidate")
  local rejections = generate.describe_rejections(result)
  if rejections then
    text = ("%s (%s)"):format(text, rejections)
  end
  if paths[1] then
    text = text .. ": " .. paths[1]
  end
  if paths[2] then
    text = text .. " to " .. paths[#paths]:match "[^/]*$"
  end
  return text
end

---Saves what was found and reports on it.
---@param result perch.Generated
---@param request { count: integer, first?: integer }
---@param args table
---@param won table[] gains an entry for the report for each level that has a win
---@return integer? status
local function deliver(result, request, args, won)
  local game = result.game
  local paths = assert(files.save_levels(result.levels, args.output, { first = request.first, game = game }))
  for index, path in ipairs(paths) do
    if result.shots[index] then
      assert(require("perch.play").save_shots(result.shots[index], path, { rules = game.rules }))
      won[#won + 1] = {
        file = path:match "[^/]*$",
        level = result.levels[index],
        shots = result.shots[index],
        measures = result.shares and { win_share = result.shares[index] },
      }
    end
    if args.pictures then
      assert(game:draw(result.levels[index], path:sub(1, -#game.extension - 1) .. "png"))
    end
    if result.notes[index] then
      print(("%s: %s"):format(path, result.notes[index]))
    end
  end
  print(summarise(result, paths))
  if result.shortfall then
    local source = args.like or args.from or args.outline
    local message = ("found %d of %d levels: %s"):format(#paths, request.count, result.shortfall)
    if source then
      local rejections = generate.describe_rejections(result)
      message = ("%s: %s%s"):format(source, message, rejections and " (" .. rejections .. ")" or "")
    end
    return shared.fail(message, 1)
  end
end

---@param args table
---@return perch.GenerateOptions
local function read_settings(args)
  local given_model, source = args.model and assert(model.load(args.model)), args.like or args.from
  local game = shared.choose_game(args, source and { source }, given_model)
  if args.pictures and not game.draw then
    error(("the game %s has no `draw`, so it cannot make pictures"):format(game.name), 0)
  end
  return {
    game = game,
    model = given_model,
    seed = args.seed,
    raw = args.raw,
    like = args.like,
    change = args.change,
    from = args.from,
    outline = args.outline,
    height = args.height,
    size = args.size,
    pigs = args.pigs,
    birds = args.birds,
    guided = not args.plain,
    temperature = args.temperature,
    solvable = args.solvable,
    difficulty = args.difficulty,
    progress = true,
  }
end

---@param args table
---@return integer? status
local function run(args)
  if args.parameters and (args.count or args.pigs or args.raw) then
    return shared.fail "--parameters says what to make, so it cannot go with -n, --pigs or --raw"
  end
  local requests = args.parameters and assert(competition.read(args.parameters))
  local settings = read_settings(args)
  local folder = { inputs = { args.like or args.from or args.outline }, extension = settings.game.extension }
  local report = args.output:gsub("/+$", "") .. "/report.html"
  -- Earlier results are refused before the work, but removed only once there are new ones.
  if not args.force then
    assert(files.prepare(args.output, folder))
    if (args.solvable or args.difficulty) and system.kind(report) then
      return shared.fail(report .. " is there already; use another folder or --force")
    end
  end
  local won, status = {}, nil
  ---@param request { count: integer, first?: integer }
  ---@param result perch.Generated
  local function receive(request, result)
    if args.force and not folder.force and result.levels[1] then
      folder.force = true
      assert(files.prepare(args.output, folder))
    end
    status = deliver(result, request, args, won) or status
  end
  if requests then
    competition.enter(requests, settings, receive)
  else
    settings.count = args.count or args.outline and 1 or 10
    receive(settings, generate.levels(settings))
  end
  if won[1] then
    local record = { name = "generate", game = settings.game, seed = args.seed or 0, levels = won }
    assert(require("perch.report").write(record, report))
    io.stdout:flush()
    io.stderr:write("The replays are in ", report, "\n")
  end
  return status
end

return { summary = "Make new levels, or variations of your own.", define = define, run = run }
