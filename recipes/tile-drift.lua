-- Why the bootstrapped GAN drifts to noise when a game's rule is lax: perch run recipes/tile-drift.lua
-- It trains on five levels with no rule, with and without each of the two parts that reward difference.
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")

local EXAMPLES, SAMPLES, SHOWN = 5, 50, 4
local TRIALS = {
  { name = "bootstrap and diversity loss", method = "filter", diversity = 50 },
  { name = "bootstrap alone", method = "filter", diversity = 0 },
  { name = "diversity loss alone", method = "plain", diversity = 50 },
  { name = "neither", method = "plain", diversity = 0 },
}

return {
  description = "A GAN with no rule to check it, with and without its bootstrap and diversity loss.",
  seed = 1,
  parameters = { levels = data.path "tiles/lode-runner", iterations = 1500 },
  run = function(run)
    local game = perch.tiles.game { legend = perch.tiles.game("lode-runner").legend }
    local levels = assert(game:load_all(data.input(run, run.parameters.levels)))
    local examples = table.move(levels, 1, EXAMPLES, 1, {})
    for number, trial in ipairs(TRIALS) do
      local model = perch.tiles.train {
        levels = examples,
        game = game,
        method = trial.method,
        diversity = trial.diversity,
        iterations = run.parameters.iterations,
        run = run,
        name = trial.name,
      }
      local samples = model:sample(SAMPLES, { seed = run.seed })
      local compared, picture = perch.tiles.compare(samples, examples), ("trial-%d.png"):format(number)
      run:figure(trial.name .. ": variation of 2 x 2", compared.variation[2])
      run:figure(trial.name .. ": new %", 100 * compared.new)
      assert(game:draw(table.move(samples, 1, SHOWN, 1, {}), run.folder .. "/" .. picture))
      run:picture(trial.name, picture)
    end
  end,
}
