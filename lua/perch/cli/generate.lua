---perch generate
local competition = require "perch.competition"
local files = require "perch.files"
local generate = require "perch.generate"
local model = require "perch.model"
local read_pigs = require "perch.internal.pig_range"
local shared = require "perch.cli.shared"

---@param command table
local function define(command)
  command:option("-n --count", "How many levels (default: 10).")
    :argname("N"):convert(shared.integer(1, 100000))
  shared.model(command)
  command:option("--pigs", "The least and the most pigs."):argname("MIN,MAX"):convert(read_pigs)
  command:option("--parameters", "An AIBIRDS request, in place of -n and --pigs."):argname "FILE"
  command:mutex(
    command:flag("--raw", "Keep every sample unchecked, to measure the model itself."),
    shared.solvable(command)
  )
  command:option("--temperature", "Above 0, sample words instead of taking the likeliest (default: 0).")
    :argname("T"):convert(shared.number(0, 100))
  command:flag("--pictures", "Save a PNG beside each level.")
  shared.output(command)
  shared.force(command)
  shared.seed(command)
  shared.jobs(command)
end

---Saves what was found and reports on it.
---@param result perch.Generated
---@param request { count: integer, first?: integer }
---@param args table
---@return integer? status
local function deliver(result, request, args)
  local paths = assert(files.save_levels(result.levels, args.output, { first = request.first }))
  for index, path in ipairs(paths) do
    if result.shots[index] then
      assert(require("perch.play").save_shots(result.shots[index], path))
    end
    if args.pictures then
      assert(require("perch.draw").save(result.levels[index], (path:gsub("xml$", "png"))))
    end
  end
  local rejections = generate.describe_rejections(result)
  print(("%s from %s%s%s"):format(
    shared.plural(#paths, "level"),
    shared.plural(result.candidates, "candidate"),
    rejections and (" (%s)"):format(rejections) or "",
    paths[1] and ": " .. paths[1] .. (paths[2] and " to " .. paths[#paths]:match "[^/]*$" or "") or ""
  ))
  if result.shortfall then
    return shared.fail(("found %d of %d levels: %s"):format(#paths, request.count, result.shortfall), 1)
  end
end

---@param args table
---@return integer? status
local function run(args)
  if args.parameters and (args.count or args.pigs or args.raw) then
    return shared.fail "--parameters says what to make, so it cannot go with -n, --pigs or --raw"
  end
  local requests = args.parameters and assert(competition.read(args.parameters))
  local settings = {
    model = assert(model.load(args.model)),
    seed = args.seed,
    raw = args.raw,
    guided = not args.plain,
    temperature = args.temperature,
    solvable = args.solvable,
    progress = true,
  }
  assert(files.prepare(args.output, { force = args.force }))
  if not requests then
    settings.count, settings.pigs = args.count or 10, args.pigs
    return deliver(generate.levels(settings), settings, args)
  end
  local status
  competition.enter(requests, settings, function(request, result)
    status = deliver(result, request, args) or status
  end)
  return status
end

return { summary = "Make new levels that stand.", define = define, run = run }
