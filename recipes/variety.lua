-- Levels that stand, across size, height and pig count, from one run. `--set source=model` fills the archive
-- with CMA-MAE over a model's latent space instead of with the building operators.
local perch = require "perch"

local FULL_SHELTER, SMALLEST_STRUCTURE, WORST = 3, 4, 2
local TALLEST = 9.6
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

---A penalty for having no pig, or for passing the top of the stage.
---@param level perch.Level
---@return number
local function unfit(level)
  return (pigs(level) == 0 and 1 or 0) + math.max(0, height(level) - TALLEST)
end

---The pigs' lack of shelter: 1 for a pig under the open sky, and 0 for one with enough blocks over it.
---@param level perch.Level
---@return number mean
local function exposure(level)
  local cover = {}
  for _, block in level:pieces { kind = "block" } do
    cover[#cover + 1] = perch.level.bounds(block)
  end
  local sum = 0
  for _, pig in level:pieces { kind = "pig" } do
    local over = 0
    for _, box in ipairs(cover) do
      over = over + (box.bottom > pig.y and box.left < pig.x and pig.x < box.right and 1 or 0)
    end
    sum = sum + math.max(0, 1 - over / FULL_SHELTER)
  end
  return sum / pigs(level)
end

---The share of the pieces that lie about alone or in small heaps.
---@param level perch.Level
---@return number
local function litter(level)
  local loose = 0
  for _, part in ipairs(perch.structure.parts(level)) do
    loose = loose + (#part < SMALLEST_STRUCTURE and #part or 0)
  end
  return loose / perch.measures.size(level)
end

---The fitness within a cell, from 0 for sheltered pigs and no litter to 2.
---@param level perch.Level
---@return number
local function flaws(level)
  return exposure(level) + litter(level)
end

local SOURCES = {
  operators = function(run, settings)
    settings.operators = perch.ga.operators(run:input "scripts/operators/building.lua", { pigs = 3 })
    settings.batch = run.parameters.batch
    return perch.qd.map_elites(settings)
  end,
  model = function(run, settings)
    settings.model = run:input(run.parameters.model)
    settings.emitters, settings.batch = 4, math.max(2, run.parameters.batch // 4)
    settings.sigma, settings.learning_rate = 1, 0.1
    return perch.qd.cma_mae(settings)
  end,
}

return {
  description = "An archive of levels across size, height and pig count",
  seed = 1,
  parameters = {
    source = "operators",
    model = "models/levels.safetensors",
    iterations = 60,
    batch = 40,
    most_blocks = 60,
  },
  run = function(run)
    local fill = SOURCES[run.parameters.source] or error("the source is 'operators' or 'model'", 0)
    local archive = fill(run, {
      axes = {
        { name = "blocks", low = 0, high = run.parameters.most_blocks, cells = 6, measure = blocks },
        { name = "height", low = 0, high = TALLEST, cells = 6, measure = height },
        { name = "pigs", low = 1, high = 9, cells = 4, measure = pigs },
      },
      fitness = flaws,
      ceiling = WORST,
      penalties = { unfit, run:input "scripts/penalties/falls.lua" },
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
    run:figure("mean fitness", archive:summary().mean or WORST)
    local heatmap = archive:heatmap("blocks", "height")
    run:heatmap("blocks and height", heatmap)
    run:heatmap("blocks and pigs", archive:heatmap("blocks", "pigs"))
    assert(perch.draw.heatmap(heatmap, run.folder .. "/heatmap.png"))
    run:levels(levels)
  end,
}
