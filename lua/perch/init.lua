---Every module of Perch in one table. Each is loaded when it is first used.
local options = require "perch.internal.options"

local modules = {
  breeder = true,
  builder = true,
  cmaes = true,
  competition = true,
  draw = true,
  embedding = true,
  evolve = true,
  files = true,
  fitness = true,
  ga = true,
  games = true,
  gan = true,
  generate = true,
  json = true,
  level = true,
  measures = true,
  model = true,
  physics = true,
  play = true,
  progress = true,
  qd = true,
  random = true,
  recipe = true,
  repair = true,
  report = true,
  selection = true,
  sentence = true,
  structure = true,
  system = true,
  tiles = true,
  vae = true,
  workers = true,
}

local perch = {}

return setmetatable(perch, {
  modules = modules, -- for the prompt and the reference
  __index = function(_, name)
    if not modules[name] then
      error(options.unknown("module", name, modules), 2)
    end
    perch[name] = require("perch." .. name)
    return perch[name]
  end,
  __pairs = function()
    for name in pairs(modules) do
      local _ = perch[name]
    end
    return next, perch
  end,
})
