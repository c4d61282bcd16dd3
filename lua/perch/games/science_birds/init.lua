---Science Birds under a rule set, as a game. The larger jobs are in the modules beside this one.
local level = require "perch.level"

local Game = { name = "science-birds", extension = "xml", first_number = 4 }
Game.generate_options = {
  birds = true,
  difficulty = true,
  forbidden = true,
  from = true,
  guided = true,
  like = true,
  mask = true,
  outline = true,
  pigs = true,
  solvable = true,
  temperature = true,
  unlike = true,
}
local metatable = { __name = "perch.ScienceBirds", __index = Game }

---Each module is a function, or a table of functions, that takes the game first. It loads on first use, so
---that a command starts quickly.
for name, module in pairs {
  check = "check",
  propose = "generate",
  examine = "generate",
  repair = "repair",
  train = "train",
  penalties = "search",
  moves = "search",
  mess = "search",
  likeness = "search",
  finish = "search",
  prove = "search",
} do
  Game[name] = function(...)
    local loaded = require("perch.games.science_birds." .. module)
    return (type(loaded) == "table" and loaded[name] or loaded)(...)
  end
end

---@param path string
---@return perch.Level?
---@return string? message
function Game.load(_, path)
  return level.load(path)
end

---@param subject perch.Level
---@return string[]
function Game.warnings(_, subject)
  return subject:warnings()
end

---@param subject perch.Level
---@param path string
---@return true?
---@return string? message
function Game.save(_, subject, path)
  return subject:save(path)
end

---@param levels perch.Level|perch.Level[]
---@param path string
---@param settings? table
---@return true?
---@return string? message
function Game.draw(_, levels, path, settings)
  return require("perch.draw").save(levels, path, settings)
end

---@param subject perch.Level
---@return table<string, number>
function Game.describe(_, subject)
  return require("perch.measures").of(subject, { simulate = false })
end

---@param subject perch.Level
---@param original perch.Level
---@return boolean
function Game.is_copy(_, subject, original)
  return require("perch.measures").is_copy(subject, original)
end

---@return perch.Model
function Game.default_model()
  return require("perch.model").resolve()
end

---@param rules? string|table
---@return perch.GameInterface
return function(rules)
  if rules then
    require("perch.physics").rules(rules) -- a wrong name is refused at once
  end
  return setmetatable({ rules = rules }, metatable)
end
