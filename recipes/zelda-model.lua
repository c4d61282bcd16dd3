-- Trains the shipped Zelda model, or one like it on your own levels: perch run recipes/zelda-model.lua
local perch = require "perch"

return {
  description = "A tile model from five Zelda levels made for Perch.",
  seed = 1,
  parameters = {
    levels = "models/zelda",
    game = "scripts/games/zelda.lua",
    method = "filter",
    width = 0.125,
    iterations = 10000,
    samples = 10000,
  },
  run = function(run)
    local given = run.parameters
    local game = perch.tiles.game(run:input(given.game))
    local model = perch.tiles.train {
      levels = assert(game:load_all(run:input(given.levels))),
      game = game,
      method = given.method,
      width = given.width,
      iterations = given.iterations,
      run = run,
    }
    assert(model:save(("%s/%s.safetensors"):format(run.folder, game.name)))
    local plain = game:measure(model:sample(given.samples, { seed = run.seed, unique = false }))
    local placed = game:measure(model:sample(given.samples, { seed = run.seed }))
    run:figure("playable %, without placing unique tiles", 100 * plain.playable)
    run:figure("playable %", 100 * placed.playable)
    run:figure("distance", placed.distance)
    run:figure("duplicates %", 100 * placed.duplicates)
    run:figure("matches of all unique tiles %", 100 * placed.matches)
    run:figure("matches of each %", 100 * placed.tile_matches)
  end,
}
