-- What simulation costs a search.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local model = assert(perch.model.load "models/levels.safetensors")
local aims = assert(perch.files.expand("scripts/objectives/aims", "lua"))

local function latent_seconds(penalties)
  return bench.seconds(function()
    for _, aim in ipairs(aims) do
      perch.evolve.run { fitness = aim, model = model, penalties = penalties, seed = 1 }
    end
  end)
end

local ratio = latent_seconds() / latent_seconds {}
bench.under("latent search with its checks, over the aims", ratio, "times --raw", 1.8)

local GENERATIONS, POPULATION, FITNESS = 60, 60, "scripts/objectives/aims/counts.lua"
local GENETIC = ([[
local started = perch.system.clock()
perch.ga.run {
  operators = perch.ga.operators("scripts/operators/building.lua", { pigs = 1 }),
  penalties = { "scripts/penalties/falls.lua" },
  fitness = %q, generations = %d, population = %d,
}
print(perch.system.clock() - started)
]]):format(perch.system.home .. "/" .. FITNESS, GENERATIONS, POPULATION)

local program = bench.release or bench.program
local genetic = tonumber(bench.shell(("%s run %s"):format(program, support.file("genetic.lua", GENETIC))))
local build = bench.seconds(function()
  perch.evolve.run { fitness = FITNESS, method = "build", generations = GENERATIONS, population = POPULATION }
end)
local children = GENERATIONS * POPULATION
local name = bench.release and "the release's ga.run" or "this build's ga.run"
local baseline = { name = name, value = children / genetic, factor = 3 }
bench.beside("build, with its tidying in the time", "%.0f children a second", children / build, baseline)
