-- Levels that stand, across size, height and pig count, from one run. `--set source=model` fills the archive
-- with CMA-MAE over a model's latent space instead of with the building operators.
local perch = require "perch"

local height = perch.measures.height

---@param level perch.Level
---@return integer
local function blocks(level)
  return level:count { kind = "block" }
end

---@param level perch.Level
---@return integer
local function pigs(level)
  return level:count { kind = "pig" }
end

---@param level perch.Level
---@return number
local function lacks_pigs(level)
  return pigs(level) == 0 and 1 or 0
end

---The fitness within a cell: levels with more sorts of block are better. It is at most 0.
---@param level perch.Level
---@return number
local function monotony(level)
  local seen, sorts = {}, 0
  for _, block in level:pieces { kind = "block" } do
    local sort = block.material .. block.type
    sorts, seen[sort] = sorts + (seen[sort] and 0 or 1), true
  end
  return -sorts
end

local SOURCES = {
  operators = function(run, settings)
    settings.operators = perch.ga.operators(run:input "scripts/operators/building.lua", { pigs = 3 })
    settings.batch = run.parameters.batch
    return perch.qd.map_elites(settings)
  end,
  model = function(run, settings)
    local path = run.parameters.model
    settings.model = assert(perch.model.load(path ~= "" and run:input(path) or nil))
    settings.emitters, settings.batch = 4, run.parameters.batch // 4
    settings.sigma, settings.ceiling, settings.learning_rate = 1, 1, 0.1
    return perch.qd.cma_mae(settings)
  end,
}

return {
  description = "An archive of levels across size, height and pig count",
  seed = 1,
  parameters = { source = "operators", model = "", iterations = 80, batch = 40, most_blocks = 60 },
  run = function(run)
    local fill = SOURCES[run.parameters.source] or error("the source is 'operators' or 'model'", 0)
    local archive = fill(run, {
      axes = {
        { name = "blocks", low = 0, high = run.parameters.most_blocks, cells = 6, measure = blocks },
        { name = "height", low = 0, high = 9, cells = 6, measure = height },
        { name = "pigs", low = 1, high = 9, cells = 4, measure = pigs },
      },
      fitness = monotony,
      penalties = { lacks_pigs, run:input "scripts/penalties/falls.lua" },
      iterations = run.parameters.iterations,
      run = run,
    }).archive
    local levels = {}
    for index, elite in ipairs(archive:elites()) do
      local level = perch.builder.give_birds(elite.phenotype:copy())
      local measures = { blocks = blocks(level), height = height(level), pigs = pigs(level) }
      levels[index] = { level = level, measures = measures }
    end
    run:figure("levels", #levels)
    run:figure("coverage", archive:summary().coverage)
    run:heatmap("blocks and height", archive:heatmap("blocks", "height"))
    run:heatmap("blocks and pigs", archive:heatmap("blocks", "pigs"))
    run:levels(levels)
  end,
}
