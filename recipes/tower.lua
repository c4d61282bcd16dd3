-- A tower that stands, evolved with the building operators, and then made into a level.
local perch = require "perch"

local HEADROOM, PLACINGS = 1, 4

---Adds pigs and birds, and places them anew while the agent finds no win.
---@param tower perch.Level
---@param seed integer
---@return { level: perch.Level, shots?: perch.Shot[] }
local function make_level(tower, seed)
  local random, level = perch.random.new(seed), nil
  for _ = 1, PLACINGS do
    level = assert(perch.structure.playable(tower, { pigs = { 2, 4 }, seed = random:seed() }))
    local win = perch.play.make_solvable({ level })[1]
    if win then
      return win
    end
  end
  return { level = level }
end

return {
  description = "Evolve a tall structure that stands, and make it a level that can be won",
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
    local made = make_level(tower, run.seed)
    run:figure("goal met", result.stopped == "target" and 1 or 0)
    run:figure("blocks", #tower)
    run:figure("height", perch.measures.height(tower))
    run:figure("generations", result.generations)
    run:figure("won", made.shots and 1 or 0)
    run:levels { made }
  end,
}
