-- Tables 1 to 3 of Takata et al. (2023): perch run recipes/tile-gan.lua --seeds 1-3
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")
local zelda = perch.tiles.game "zelda"

local SHOWN = 12
local OBJECTIVES = { "scripts/objectives/zelda/crowded.lua", "scripts/objectives/zelda/sparse.lua" }

---@param run perch.Run
---@param name string
---@param levels perch.TileLevel[]
local function show(run, name, levels)
  local file = name:gsub("%W+", "-") .. ".png"
  assert(perch.draw.save(table.move(levels, 1, math.min(SHOWN, #levels), 1, {}), run.folder .. "/" .. file))
  run:picture(name, file)
end

---A row of tables 1 and 2.
---@param run perch.Run
---@param name string
---@param levels perch.TileLevel[]
local function describe(run, name, levels)
  local measures = zelda:measure(levels)
  run:figure(name .. ": playable %", 100 * measures.playable)
  run:figure(name .. ": distance", measures.distance)
  run:figure(name .. ": distance among playable", measures.playable_distance)
  run:figure(name .. ": duplicates %", 100 * measures.duplicates)
  run:figure(name .. ": matches of all three %", 100 * measures.matches)
  run:figure(name .. ": matches of each %", 100 * measures.tile_matches)
  for _, tile in ipairs { "wall", "floor", "enemy" } do
    run:figure(("%s: %s mean"):format(name, tile), measures.counts[tile].mean)
    run:figure(("%s: %s deviation"):format(name, tile), measures.counts[tile].deviation)
  end
  show(run, name, levels)
end

---Half a row of table 3. It decodes as the paper does.
---@param run perch.Run
---@param name string
---@param model perch.TileModel
---@param path string of the fitness script
local function search(run, name, model, path)
  local levels, total = run:step(name, function()
    local fitness, random, found, sum = perch.fitness.load(path), perch.random.new(run.seed), {}, 0
    for start = 1, run.parameters.starts do
      local result = model:search { fitness = fitness, unique = false, seed = random:seed() }
      found[start], sum = result.level, sum + result.value
    end
    return found, sum
  end)
  local measures = zelda:measure(levels)
  run:figure(name .. ": playable %", 100 * measures.playable)
  run:figure(name .. ": value", total / #levels)
  run:figure(name .. ": distance", measures.distance)
  show(run, name, levels)
end

---@param run perch.Run
---@param method string
---@param examples perch.TileLevel[]
local function try(run, method, examples)
  local given = run.parameters
  local model = perch.tiles.train {
    levels = examples,
    method = method,
    width = given.width,
    iterations = given.iterations,
    run = run,
    name = method,
  }
  assert(model:save(("%s/%s.safetensors"):format(run.folder, method)))
  describe(run, method, model:sample(given.samples, { seed = run.seed, unique = false }))
  describe(run, method .. ", unique tiles", model:sample(given.samples, { seed = run.seed }))
  local narrowed = model:sample(given.samples, { seed = run.seed, spread = given.spread })
  describe(run, ("%s, unique tiles, spread %g"):format(method, given.spread), narrowed)
  for number, path in ipairs(given.starts > 0 and method ~= "plain" and OBJECTIVES or {}) do
    search(run, ("%s, F%d"):format(method, number), model, run:input(path))
  end
end

return {
  description = "Four ways to train a GAN on five Zelda levels, and latent search in their models.",
  seed = 1,
  parameters = {
    levels = data.path "zelda/12x16",
    methods = { "filter", "separate", "bootstrap", "plain" },
    width = 0.125,
    iterations = 10000,
    samples = 10000,
    spread = 0.8,
    starts = 50,
  },
  run = function(run)
    local examples = assert(zelda:load_all(data.input(run, run.parameters.levels)))
    describe(run, "examples", examples)
    for _, method in ipairs(run.parameters.methods) do
      try(run, method, examples)
    end
  end,
}
