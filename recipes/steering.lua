-- How far latent evolution moves a model's levels from its raw samples, for each of several objectives.
local perch = require "perch"

---Each of these objectives is minus the amount of what it wants.
---@param fitness perch.Fitness
---@param levels perch.Level[]
---@return number mean
---@return number high the 99th percentile
local function amounts(fitness, levels)
  local values, sum = fitness:evaluate(levels), 0
  for _, value in ipairs(values) do
    sum = sum - value
  end
  table.sort(values)
  return sum / #values, -values[#values // 100 + 1]
end

return {
  description = "Latent variable evolution against the model's raw samples",
  seed = 1,
  parameters = {
    model = "models/levels.safetensors",
    objectives = "pigs,tnt,height,material",
    space = "z",
    generations = 100,
    population = 60,
    samples = 1000,
  },
  run = function(run)
    local parameters = run.parameters
    local model = assert(perch.model.load(run:input(parameters.model)))
    local samples, best = model:sample(parameters.samples, { seed = run.seed }), {}
    for name in parameters.objectives:gmatch "[^,%s]+" do
      local fitness = perch.fitness.load(run:input(("scripts/objectives/%s.lua"):format(name)))
      local result = perch.evolve.run {
        model = model,
        fitness = fitness,
        space = parameters.space,
        generations = parameters.generations,
        population = parameters.population,
        count = 1,
        name = name,
        progress = true,
        run = run,
      }
      local winner = assert(result.best[1], "every level was penalised")
      local mean, high = amounts(fitness, samples)
      run:figure(name .. ": mean of raw samples", mean)
      run:figure(name .. ": their 99th percentile", high)
      run:figure(name .. ": mean of the last generation", -result.history[#result.history].mean)
      run:figure(name .. ": best that stands", -winner.fitness)
      best[#best + 1] = winner.level
    end
    run:levels(best)
    assert(perch.draw.save(best, run.folder .. "/best.png"))
  end,
}
