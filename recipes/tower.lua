-- A tower that stands, evolved with the building operators, and then made into a level.
local perch = require "perch"

local HEADROOM = 1

return {
  description = "Evolve a tall structure that stands, and add pigs and birds",
  seed = 1,
  parameters = { blocks = 30, height = 6.0, width = 3.0, population = 24, generations = 300 },
  run = function(run)
    local wanted = run.parameters
    local limits = { min_blocks = 1, max_blocks = 2 * wanted.blocks, left = 0, right = 7 }
    limits.top = perch.level.ground + wanted.height + HEADROOM
    local result = perch.ga.run {
      operators = perch.ga.operators(run:input "scripts/operators/building.lua", { limits = limits }),
      penalties = { run:input "scripts/penalties/falls.lua" },
      fitness = perch.fitness.load(run:input "scripts/objectives/tower.lua", { parameters = wanted }),
      population = wanted.population,
      generations = wanted.generations,
      target = 0,
      run = run,
    }
    local tower = result.best.genome
    local level = assert(perch.structure.playable(tower, { pigs = { 2, 4 }, seed = run.seed }))
    run:figure("reached", result.stopped == "target" and 1 or 0)
    run:figure("parts", #perch.structure.parts(tower))
    run:figure("blocks", #tower)
    run:figure("height", perch.measures.height(tower))
    run:figure("generations", result.generations)
    run:levels { level }
  end,
}
