-- perch run recipes/easy-to-hard.lua
local perch = require "perch"

local TARGETS = { "easy", "medium", "hard" }

return {
  description = "Levels evolved to be easy, medium and hard, and then played again with fresh seeds.",
  seed = 0,
  parameters = {
    generations = 12,
    population = 12,
    count = 3,
    fresh_plays = 60,
    model = "models/levels.safetensors",
  },
  run = function(run)
    local parameters, rows = run.parameters, {}
    local script, model = run:input "scripts/objectives/chosen_difficulty.lua", run:input(parameters.model)
    for _, target in ipairs(TARGETS) do
      local result = perch.evolve.run {
        fitness = script,
        parameters = { target = target },
        model = model,
        generations = parameters.generations,
        population = parameters.population,
        count = parameters.count,
        progress = true,
        run = run,
        name = target,
      }
      local sum = 0
      for index, best in ipairs(result.best) do
        -- The objective plays with seeds from 0 down.
        local share = run:step(("%s %d"):format(target, index), function()
          return perch.play.win_share(best.level, { plays = parameters.fresh_plays, seed = 1 })
        end)
        sum, rows[#rows + 1] = sum + share, { target, best.fitness, share }
        run:levels { { level = best.level, measures = { target = target, win_share = share } } }
      end
      run:figure(target .. ": share of fresh plays that win", sum / #result.best)
    end
    run:table("Each level", { columns = { "target", "fitness", "fresh plays that win" }, rows = rows })
  end,
}
