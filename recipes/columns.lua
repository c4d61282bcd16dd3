-- Ferreira and Toledo's genetic algorithm. Its genome, operators and fitness are all scripts.
local perch = require "perch"

return {
  description = "Evolve a level of columns, as Ferreira and Toledo do",
  seed = 1,
  parameters = { blocks = 20, population = 40, generations = 30 },
  run = function(run)
    local wanted = run.parameters
    local result = perch.ga.run {
      operators = run:input "scripts/operators/columns.lua",
      fitness = perch.fitness.load(run:input "scripts/objectives/columns.lua", { parameters = wanted }),
      population = wanted.population,
      generations = wanted.generations,
      run = run,
    }
    local level = perch.builder.give_birds(result.best.phenotype:copy())
    run:figure("first best", result.history[1].best)
    run:figure("best", result.best.fitness)
    run:figure("blocks", level:count { kind = "block" })
    run:figure("pigs", level:count { kind = "pig" })
    run:figure("stands", perch.physics.stands(level) and 1 or 0)
    run:levels { level }
  end,
}
