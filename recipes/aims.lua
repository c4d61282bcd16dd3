-- How often each method of search meets an aim. Every script in `aims` has a best value of 0.
-- The times are printed only, since a run's folder must not depend on the machine.
local perch = require "perch"

---@param values number[]
---@return number
local function median(values)
  table.sort(values)
  return (values[(#values + 1) // 2] + values[#values // 2 + 1]) / 2
end

---Searches as `perch evolve` does with no option, and judges the best level afresh from its XML.
---@param path string
---@param method string
---@param seed integer
---@param parameters table
---@return { level?: perch.Level, value: number, is_met: boolean }
local function attempt(path, method, seed, parameters)
  local settings = { fitness = path, method = method, seed = seed, target = parameters.stop and 0 or nil }
  settings.generations = parameters.generations > 0 and parameters.generations or nil
  settings.population = parameters.population
  local best = perch.evolve.run(settings).best[1]
  if not best then
    return { value = math.huge, is_met = false }
  end
  local level = assert(perch.level.parse(best.level:xml()))
  local value = perch.fitness.load(path, { seed = seed })(level)
  return { level = level, value = value, is_met = value == 0 and perch.physics.stands(level) == true }
end

return {
  description = "Aims whose best value is 0, under each method of search",
  seed = 1,
  parameters = {
    aims = "scripts/objectives/aims",
    methods = { "auto", "build", "latent" },
    seeds = 3,
    stop = false, -- at 0, as --target 0 does
    generations = 0, -- the method's own default
    population = 60,
  },
  run = function(run)
    local parameters, rows, pictured, captions = run.parameters, {}, {}, {}
    local paths = assert(perch.files.expand(run:input(parameters.aims), "lua"))
    for column, method in ipairs(parameters.methods) do
      local met, seconds = 0, {}
      for row, path in ipairs(paths) do
        local name, count = path:match "([^/]*)%.lua$", 0
        for seed = run.seed, run.seed + parameters.seeds - 1 do
          local started = perch.system.clock()
          local outcome = run:step(("%s %s %d"):format(method, name, seed), function()
            return attempt(path, method, seed, parameters)
          end)
          table.insert(seconds, perch.system.clock() - started)
          count = count + (outcome.is_met and 1 or 0)
          local line = "%s, %s, seed %d: %g in %.1f s\n"
          io.stderr:write(line:format(method, name, seed, outcome.value, seconds[#seconds]))
          if column == 1 and seed == run.seed and outcome.level then
            table.insert(pictured, outcome.level)
            table.insert(captions, name)
          end
        end
        rows[row] = rows[row] or { aim = name }
        rows[row][method], met = count, met + count
      end
      run:figure(method .. ": share of runs that reach 0", met / #seconds)
      io.stderr:write(("%s: a median of %.1f s\n"):format(method, median(seconds)))
    end
    run:table("runs that reach 0", { columns = { "aim", table.unpack(parameters.methods) }, rows = rows })
    run:levels(pictured)
    assert(perch.draw.save(pictured, run.folder .. "/aims.png", { captions = captions }))
  end,
}
