---perch repair
local identity = require "perch.core.identity"
local json = require "perch.json"
local progress = require "perch.progress"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@param command table
local function define(command)
  command:argument("paths", "Level files, or folders of them."):argname("FILE_OR_DIR"):args "+"
  shared.output(command, "DIR", "The folder for the levels, each under its own name.")
  command:flag("--json", "Print one JSON object a level, with every change.")
  command:flag("--pictures", "Save a PNG of before and after beside each level.")
  shared.game(command)
  shared.rules(command)
  shared.force(command)
  shared.seed(command)
  shared.jobs(command)
end

---@class perch.RepairJob
---@field file string
---@field output string
---@field picture? string

---Names each file's results, and refuses before any work if one would replace a file that must stay.
---@param paths string[]
---@param args table
---@return perch.RepairJob[]
local function plan(paths, args)
  local inputs, jobs, writers = {}, {}, {}
  for _, path in ipairs(paths) do
    local file = identity.of(path) or path
    if not inputs[file] then
      local output = args.output:gsub("/+$", "") .. "/" .. path:match "([^/]*)/*$"
      local picture = args.pictures and output:gsub("%.[^./]*$", "") .. ".png"
      inputs[file], jobs[#jobs + 1] = path, { file = path, output = output, picture = picture }
    end
  end
  for _, job in ipairs(jobs) do
    for _, written in ipairs { job.output, job.picture } do
      local existing = identity.of(written)
      if existing and inputs[existing] then
        error(("%s is an input, and its repair would replace it; use another folder"):format(written), 0)
      elseif writers[written] then
        error(("%s and %s would both be saved as %s"):format(writers[written], job.file, written), 0)
      elseif existing and not args.force then
        error(("%s is there already; use another folder or --force"):format(written), 0)
      end
      writers[written] = job.file
    end
  end
  return jobs
end

---"moved 12, added 2", from each change's `action`.
---@param changes table[]
---@return string
local function describe(changes)
  local counts, parts = {}, {}
  for _, change in ipairs(changes) do
    local action = change.action or "changed"
    if not counts[action] then
      parts[#parts + 1] = action
    end
    counts[action] = (counts[action] or 0) + 1
  end
  for index, action in ipairs(parts) do
    parts[index] = action .. " " .. counts[action]
  end
  return parts[1] and table.concat(parts, ", ") or "needs no repair"
end

---@param job perch.RepairJob
---@param message string
---@param status integer
---@param args table
---@return integer status
local function refuse(job, message, status, args)
  if args.json then
    progress.clear()
    print(json.encode { file = job.file, repaired = false, error = message })
  end
  return shared.fail(message, status)
end

---A level that needed no repair keeps its very bytes.
---@param game perch.GameInterface
---@param result perch.Repaired
---@param job perch.RepairJob
local function save(game, result, job)
  local source <close> = #result.changes == 0 and system.kind(job.file) == "file" and io.open(job.file, "rb")
  if source and source:seek "end" and source:seek "set" then -- a pipe cannot be read again
    assert(system.write(job.output, source:read "a"))
  else
    local saved, message = game:save(result.level, job.output)
    assert(saved or not message, message)
  end
end

---@param game perch.GameInterface
---@param job perch.RepairJob
---@param args table
---@return integer status
local function repair(game, job, args)
  local level, fault = game:load(job.file)
  if not level then
    return refuse(job, fault, 2, args)
  end
  for _, warning in ipairs(game:warnings(level)) do
    progress.warn(warning)
  end
  local result, cause = game:repair(level, { seed = args.seed })
  if not result then
    return refuse(job, ("%s: cannot be repaired: %s"):format(job.file, cause or "no cause is given"), 1, args)
  end
  save(game, result, job)
  local text = result.text or describe(result.changes)
  if job.picture then
    local layout = { columns = 2, captions = { "before", "after: " .. describe(result.changes) } }
    for name, value in pairs(result.picture or {}) do
      layout[name] = value
    end
    assert(game:draw({ level, result.level }, job.picture, layout))
  end
  progress.clear()
  if args.json then
    local repaired = #result.changes > 0
    print(json.encode { file = job.file, output = job.output, repaired = repaired, changes = result.changes })
  else
    print(("%s: %s"):format(job.file, text))
  end
  return 0
end

---@param args table
---@return integer status
local function run(args)
  local game = shared.choose_game(args, args.paths)
  if not game.repair then
    return shared.fail(("the game %s has no `repair`"):format(game.name))
  elseif args.pictures and not game.draw then
    return shared.fail(("the game %s has no `draw`, so it cannot make pictures"):format(game.name))
  end
  local jobs, status = plan(assert(game:list(args.paths)), args), 0
  assert(system.make_folder(args.output))
  local bar <close> = progress.new { label = "repairing", total = #jobs }
  for index, job in ipairs(jobs) do
    status = math.max(status, repair(game, job, args))
    bar:update(index)
  end
  bar:finish()
  return status
end

return { summary = "Mend levels with the least change.", define = define, run = run }
