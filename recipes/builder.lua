-- perch run recipes/builder.lua
local perch = require "perch"
local data = dofile(perch.files.find "recipes/support/data.lua")

local SHOWN = 20

---@param levels perch.Level[]
---@param name string a measure
---@return string
local function spread_of(levels, name)
  local values = {}
  for index, level in ipairs(levels) do
    values[index] = perch.measures.of(level, { simulate = false })[name]
  end
  table.sort(values)
  local tail = #values // 20
  return ("%.3g (%.3g to %.3g)"):format(values[#values // 2 + 1], values[tail + 1], values[#values - tail])
end

---@param run perch.Run
---@param name string
---@param levels perch.Level[]
local function describe(run, name, levels)
  local summary = perch.measures.summarise(levels)
  local codec, sheet = perch.sentence.codec "structures", name .. ".png"
  run:figure(name .. ": levels", #levels)
  run:figure(name .. ": share that stands", summary.stable)
  run:figure(name .. ": share of duplicates", summary.duplicates)
  run:figure(name .. ": median pieces", summary.medians.pieces)
  run:figure(name .. ": distinct words", (perch.measures.distinct(levels, 1, codec)))
  run:figure(name .. ": distinct bigrams", (perch.measures.distinct(levels, 2, codec)))
  assert(perch.draw.save(table.move(levels, 1, math.min(SHOWN, #levels), 1, {}), run.folder .. "/" .. sheet))
  run:picture(("The first levels of the %s"):format(name), sheet)
end

return {
  description = "The constructive builder's levels, before any are dropped for falling, beside a corpus.",
  seed = 0,
  parameters = { count = 1000, corpus = data.path "corpus" },
  run = function(run)
    local corpus = assert(perch.files.load_levels(data.input(run, run.parameters.corpus)))
    local built = assert(perch.builder.build_all(run.parameters.count, { seed = run.seed, verify = false }))
    describe(run, "builder", built)
    describe(run, "corpus", corpus)
    local rows = {}
    for name in ("pieces pigs tnt platforms wood stone ice width height density"):gmatch "%S+" do
      rows[#rows + 1] = { name, spread_of(built, name), spread_of(corpus, name) }
    end
    run:table("Medians, with the middle 90%", { columns = { "measure", "builder", "corpus" }, rows = rows })
    run:levels(table.move(built, 1, math.min(SHOWN, #built), 1, {}))
  end,
}
