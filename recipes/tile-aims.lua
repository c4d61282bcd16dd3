-- Exact aims in Zelda, by latent search alone and with edits: perch run recipes/tile-aims.lua --seeds 1-3
local perch = require "perch"

local AIMS = {
  { to_key = 10, to_door = 10, enemies = 0 },
  { to_key = 30, to_door = 25, enemies = 6 },
  { to_key = 3, to_door = 45, enemies = 12 },
  { to_key = 50, to_door = 41, enemies = 3 },
}

return {
  description = "Searches for Zelda levels with given walking distances and a given number of enemies.",
  seed = 1,
  parameters = { methods = { "auto", "latent" }, generations = 0 },
  run = function(run)
    local script, generations = run:input "scripts/objectives/zelda/walks.lua", run.parameters.generations
    for _, method in ipairs(run.parameters.methods) do
      local met, found = 0, {}
      for number, aim in ipairs(AIMS) do
        local fitness = perch.fitness.load(script, { parameters = aim })
        local settings = { game = "zelda", method = method, fitness = fitness, target = 0, seed = run.seed }
        settings.count, settings.generations = 1, generations > 0 and generations or nil
        found[number] = perch.evolve.run(settings).best[1].level
        met = met + (fitness(found[number]) == 0 and 1 or 0)
      end
      run:figure(("%s: aims met of %d"):format(method, #AIMS), met)
      assert(perch.draw.save(found, ("%s/%s.png"):format(run.folder, method), { columns = #AIMS }))
      run:picture(method, method .. ".png")
    end
  end,
}
