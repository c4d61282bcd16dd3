-- The default tile model beside a Markov chain and real levels: perch run recipes/tile-patterns.lua
local discover = require "perch.tiles.discover"
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")
local markov = dofile(perch.files.find "recipes/support/markov.lua")

local EXAMPLES, SAMPLES, SHOWN = 5, 50, 6

---@param levels perch.TileLevel[]
---@param name string
---@return number share of the levels that have this unique tile in its commonest cell
local function favourite_cell(levels, name)
  local counts, most = {}, 0
  for _, level in ipairs(levels) do
    for _, place in ipairs(level:find(name)) do
      local cell = place.row .. " " .. place.column
      counts[cell] = (counts[cell] or 0) + 1
      most = math.max(most, counts[cell])
    end
  end
  return most / #levels
end

---@param run perch.Run
---@param name string
---@param levels perch.TileLevel[]
---@param examples perch.TileLevel[]
---@param unseen perch.TileLevel[] real levels that were not learnt from
local function compare(run, name, levels, examples, unseen)
  local compared = perch.tiles.compare(levels, examples)
  run:figure(name .. ": 2 x 2", compared.variation[2])
  run:figure(name .. ": 4 x 4", compared.variation[4])
  run:figure(name .. ": new %", 100 * compared.new)
  if unseen[1] then
    run:figure(name .. ": 4 x 4, unseen levels", perch.tiles.compare(levels, unseen).variation[4])
  end
end

---@param run perch.Run
---@param folder string
local function learn(run, folder)
  local game, name = discover { folder }, folder:match "([^/]*)/*$"
  local all = assert(game:load_all(folder))
  local examples, unseen = table.move(all, 1, EXAMPLES, 1, {}), table.move(all, EXAMPLES + 1, #all, 1, {})
  local samples = perch.tiles.train { levels = examples, game = game }:sample(SAMPLES, { seed = run.seed })
  compare(run, name, samples, examples, unseen)
  compare(run, name .. ", Markov", markov(examples, SAMPLES, perch.random.new(run.seed)), examples, unseen)
  if unseen[1] then
    compare(run, name .. ", unseen levels", unseen, examples, {})
  end
  assert(game:draw(table.move(samples, 1, SHOWN, 1, {}), ("%s/%s.png"):format(run.folder, name)))
  run:picture(name, name .. ".png")
end

---@param run perch.Run
---@param folder string
local function learn_zelda(run, folder)
  local zelda, count = perch.tiles.game "zelda", run.parameters.zelda_samples
  local examples = assert(zelda:load_all(folder))
  for _, set in ipairs {
    { name = "zelda", levels = perch.tiles.train { levels = examples }:sample(count, { seed = run.seed }) },
    { name = "zelda, Markov", levels = markov(examples, count, perch.random.new(run.seed)) },
    { name = "zelda, examples", levels = examples },
  } do
    local measures = zelda:measure(set.levels)
    run:figure(set.name .. ": playable %", 100 * measures.playable)
    run:figure(set.name .. ": distance", measures.distance)
    run:figure(set.name .. ": walls", measures.counts.wall.mean)
    run:figure(set.name .. ": enemies", measures.counts.enemy.mean)
    run:figure(set.name .. ": commonest door cell %", 100 * favourite_cell(set.levels, "door"))
  end
end

return {
  description = "Pattern models that learn from five levels of each game.",
  seed = 1,
  parameters = {
    games = { data.path "tiles/lode-runner", data.path "tiles/mario", data.path "tiles/boulderdash" },
    zelda = data.path "zelda/12x16",
    zelda_samples = 1000,
  },
  run = function(run)
    local zelda = data.input(run, run.parameters.zelda)
    for _, folder in ipairs(run.parameters.games) do
      learn(run, data.input(run, folder))
    end
    learn_zelda(run, zelda)
  end,
}
