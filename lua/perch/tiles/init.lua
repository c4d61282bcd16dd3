local games = require "perch.tiles.games"
local level = require "perch.tiles.level"
local measure = require "perch.tiles.measure"
local model = require "perch.tiles.model"
local options = require "perch.internal.options"
local train = require "perch.tiles.train"

---Levels of tile games, and generators that learn them from a few examples. `perch.draw` draws them.
---@class perch.tiles
local tiles = {}

---The name of a shipped game, the path of a script or a legend, the table that a script returns, or a game.
---@alias perch.TileGameSource string|perch.TileGameDefinition|perch.TileGame

---A game, which reads levels and says whether they are playable.
---@param source? perch.TileGameSource "zelda" by default
---@return perch.TileGame
function tiles.game(source)
  return games.load(source)
end

---Reads a model file.
---@param path? string the shipped Zelda model by default
---@param game? perch.TileGameSource by default, the one that the file names
---@return perch.TileModel? model
---@return string? message
function tiles.load_model(path, game)
  return model.load(path, game)
end

---Trains a model on a few levels, and warns if its samples drift from them. The method is "patterns", unless
---an option of the GAN is given (from `width` to `gather`): then it is "filter".
---@param settings perch.TileTrainOptions
---@return perch.TileModel
function tiles.train(settings)
  local job = options.resolve(settings, train.rules)
  level.check_list(job.levels)
  return (train.run(job, settings))
end

---How new some levels are, and how far their patterns are from those of the examples.
---@param levels perch.TileLevel[]
---@param examples perch.TileLevel[]
---@return perch.TileComparison
function tiles.compare(levels, examples)
  level.check_list(levels)
  level.check_list(examples)
  return measure.compare(levels, examples)
end

return tiles
