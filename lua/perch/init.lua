---Every module of Perch in one table. Each is loaded when it is first used.
local options = require "perch.internal.options"

local modules = {
  builder = true,
  files = true,
  fitness = true,
  json = true,
  draw = true,
  cmaes = true,
  ga = true,
  level = true,
  measures = true,
  progress = true,
  physics = true,
  qd = true,
  random = true,
  report = true,
  selection = true,
  structure = true,
  embedding = true,
  vae = true,
  recipe = true,
  sentence = true,
  system = true,
  workers = true,
}

local perch = {}

return setmetatable(perch, {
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
