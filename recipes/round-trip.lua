-- How much of other people's levels survives the pieces codec, and the default model's latent vector.
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")
local round_trip = dofile(perch.files.find "recipes/support/round_trip.lua")

local RIVALS = 9

---@param run perch.Run
---@param name string
---@param levels perch.Level[]
local function measure_codec(run, name, levels)
  local codec, stands = perch.sentence.codec "pieces", assert(perch.physics.stands_all(levels))
  local exact = round_trip.measure(levels, codec, nil, stands)
  run:figure(name .. ": levels that stand", exact.standing)
  run:figure(name .. ": of those, with every piece within 0.05", exact.close)
  run:figure(name .. ": of those, within 0.05 and still standing", exact.kept)
  local first = math.min(#levels, run.parameters.count)
  local rough = round_trip.measure(levels, codec, { rough = true }, table.move(stands, 1, first, 1, {}))
  run:figure(name .. ": share still standing without corrections", rough.stand / rough.standing)
end

---A level is recognised if what comes back covers it better than it covers any of the next nine levels.
---@param run perch.Run
---@param name string
---@param sources perch.Level[]
---@param backs perch.Level[]
local function measure_recognition(run, name, sources, backs)
  local recognised, total = 0, 0
  for index, back in ipairs(backs) do
    local own, best_rival = perch.measures.coverage(back, sources[index]), 0
    for step = 1, RIVALS do
      local rival = sources[(index + step - 1) % #sources + 1]
      best_rival = math.max(best_rival, perch.measures.coverage(back, rival))
    end
    recognised, total = recognised + (own > best_rival and 1 or 0), total + own
  end
  run:figure(name .. ": share recognised", recognised / #backs)
  run:figure(name .. ": mean coverage", total / #backs)
end

---@param model perch.Model
---@param levels perch.Level[]
---@param refine boolean
---@return perch.Level[]
local function through(model, levels, refine)
  return (model:decode(model:encode(levels, { refine = refine, on_loss = function() end })))
end

return {
  description = "Outside levels through the pieces codec, and through the default model",
  seed = 1,
  parameters = {
    corpus = data.path "corpus",
    structures = data.path "structures",
    model = "models/pieces.safetensors",
    count = 300, -- of the structures, for all but the exact codec
    codec = true, -- false skips the codec, whose simulations take most of the time
  },
  run = function(run)
    local parameters, random = run.parameters, perch.random.new(run.seed)
    local corpus_path = data.input(run, parameters.corpus)
    local structures_path = data.input(run, parameters.structures)
    local structures = random:shuffle(assert(perch.files.load_levels(structures_path)))
    if parameters.codec then
      measure_codec(run, "corpus", assert(perch.files.load_levels(corpus_path)))
      measure_codec(run, "structures", structures)
    end
    local model = assert(perch.model.load(run:input(parameters.model)))
    local first_release = assert(perch.model.load(run:input "models/levels.safetensors"))
    local sources = table.move(structures, 1, math.min(#structures, parameters.count), 1, {})
    local backs, shown = through(model, sources, true), {}
    measure_recognition(run, "encode", sources, backs)
    measure_recognition(run, "encode without refining", sources, through(model, sources, false))
    measure_recognition(run, "the first release's model", sources, through(first_release, sources, false))
    for index = 1, math.min(6, #sources) do
      shown[index], shown[index + math.min(6, #sources)] = sources[index], backs[index]
    end
    assert(perch.draw.save(shown, run.folder .. "/pairs.png", { columns = 6, width = 220, crop = true }))
    run:picture("Sources, and under each what comes back", "pairs.png")
  end,
}
