-- perch run recipes/play-objectives.lua --set objective=aesthetics
local perch = require "perch"

local FRESH_PLAYS = 10

---The objective rests on one play, which a search can flatter. These means are over other plays.
---@param level perch.Level
---@return table<string, number>
local function measure(level)
  local blocks, birds_left, destroyed = level:count { kind = "block" }, 0, 0
  for seed = 1, FRESH_PLAYS do
    local played = assert(perch.play.run(level, { seed = seed }))
    birds_left, destroyed = birds_left + played.birds_left, destroyed + blocks - played.blocks_left
  end
  return {
    blocks = blocks,
    pigs = level:count { kind = "pig" },
    birds = #level:birds(),
    ["birds left in fresh plays"] = birds_left / FRESH_PLAYS,
    ["blocks destroyed in fresh plays"] = destroyed / FRESH_PLAYS,
  }
end

return {
  description = "Evolution by how an agent's play goes: difficulty or aesthetics, after Tanabe et al.",
  seed = 0,
  parameters = {
    objective = "difficulty",
    generations = 30,
    population = 60,
    model = "models/levels.safetensors",
  },
  run = function(run)
    local parameters = run.parameters
    local result = perch.evolve.run {
      fitness = run:input(("scripts/objectives/%s.lua"):format(parameters.objective)),
      model = run:input(parameters.model),
      generations = parameters.generations,
      population = parameters.population,
      progress = true,
      run = run,
    }
    local first, last = result.history[1], result.history[#result.history]
    run:figure("first generation: mean", first.mean)
    run:figure("first generation: deviation", first.deviation)
    run:figure("last generation: mean", last.mean)
    run:figure("last generation: deviation", last.deviation)
    local entries, levels = {}, {}
    for index, best in ipairs(result.best) do
      levels[index] = best.level
      entries[index] = { level = best.level, measures = measure(best.level) }
      entries[index].measures.fitness = best.fitness
      entries[index].shots = perch.play.run(best.level).shots
    end
    for name, value in pairs(assert(entries[1], "no level stood").measures) do
      run:figure("best level: " .. name, value)
    end
    run:figure("final levels", #levels)
    run:figure("final levels: share that stands", perch.measures.stability(levels))
    run:levels(entries)
  end,
}
