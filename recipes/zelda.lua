-- perch run recipes/zelda.lua -o DIR
local perch = require "perch"

local SHOWN = 20

return {
  description = "Playable, distinct Zelda levels from the shipped model.",
  seed = 0,
  parameters = { count = 100, model = "models/zelda.safetensors", game = "scripts/games/zelda.lua" },
  run = function(run)
    local game = perch.tiles.game(run:input(run.parameters.game))
    local model = assert(perch.tiles.load_model(run:input(run.parameters.model), game))
    local levels = assert(model:generate(run.parameters.count, { seed = run.seed }))
    local measures = game:measure(levels)
    assert(perch.files.save_levels(levels, run.folder, { first = 0 }))
    run:figure("levels", #levels)
    run:figure("mean distance", measures.distance)
    local shown = table.move(levels, 1, math.min(SHOWN, #levels), 1, {})
    assert(perch.draw.save(shown, run.folder .. "/levels.png"))
    run:picture("The first levels", "levels.png")
  end,
}
