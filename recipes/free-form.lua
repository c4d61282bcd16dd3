-- Experiments E1 to E6 of Calle's thesis and of the paper that moved it to Box2D. Choose one with
-- `--set experiment=E3`. Each is the one before it with the changes listed here.
-- Setting `generations` or `crossover` overrides the experiment's own. E1 and E2 use the sample crossover as
-- the authors' program has it; `--set crossover=sample` gives the one that their text describes.
local perch = require "perch"

local CHANGES = {
  {
    population = 100,
    generations = 100,
    initialise = "discrete",
    crossover = "growing_sample",
    min_blocks = 5,
    max_blocks = 20,
    support = "ground",
    fitness = "mean_speed",
  },
  { generations = 1000, stop_early = true },
  { crossover = "common" },
  { min_blocks = 10 },
  { population = 500, max_blocks = 40, support = "gaps", time = 1 },
  { initialise = "compound", fitness = "greatest_speed", stop_early = false },
}

---@param name string
---@return table
local function settings_of(name)
  local last = tonumber(name:match "^[Ee]([1-6])$") or error("the experiments are E1 to E6, not " .. name, 0)
  local settings = {}
  for number = 1, last do
    for key, value in pairs(CHANGES[number]) do
      settings[key] = value
    end
  end
  return settings
end

---@param run perch.Run
---@param plan table
---@return perch.GaResult
local function evolve(run, plan)
  local limits = { min_blocks = plan.min_blocks, max_blocks = plan.max_blocks, materials = { "wood" } }
  local fitness = run:input(("scripts/objectives/%s.lua"):format(plan.fitness))
  return perch.ga.run {
    operators = perch.ga.operators(
      run:input "scripts/operators/free_form.lua",
      { initialise = plan.initialise, crossover = plan.crossover, limits = limits }
    ),
    penalties = {
      run:input "scripts/penalties/overlap.lua",
      run:input(("scripts/penalties/%s.lua"):format(plan.support)),
    },
    fitness = perch.fitness.load(fitness, { parameters = { time = plan.time } }),
    population = plan.population,
    generations = plan.generations,
    cache = plan.population * (plan.generations + 1),
    ranking = run.parameters.ranking,
    duplicates = true,
    target = plan.stop_early and 0.01 or nil,
    patience = plan.stop_early and 10 or nil,
    run = run,
  }
end

return {
  description = "Free-form structures, as in experiments E1 to E6",
  seed = 1,
  parameters = { experiment = "E3", generations = 0, crossover = "", ranking = "penalty" },
  run = function(run)
    local given, plan = run.parameters, settings_of(run.parameters.experiment)
    plan.generations = given.generations > 0 and given.generations or plan.generations
    plan.crossover = given.crossover ~= "" and given.crossover or plan.crossover
    local result = evolve(run, plan)
    local last, best = result.history[#result.history], result.best.genome
    for _, name in ipairs { "best", "mean", "worst" } do
      run:figure(name, last[name])
    end
    run:figure("generations", result.generations)
    run:figure("simulations", result.evaluations)
    run:figure("blocks", #best)
    run:figure("height", perch.measures.height(best))
    local settled = assert(perch.physics.settle(best))
    run:figure("stands", settled.stable and 1 or 0)
    run:levels { best }
    assert(perch.system.make_folder(run.folder .. "/simulated"))
    assert(perch.physics.after(best, settled):save(run.folder .. "/simulated/level-04.xml"))
  end,
}
