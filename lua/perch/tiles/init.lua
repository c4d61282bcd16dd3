local games = require "perch.tiles.game"
local level = require "perch.tiles.level"
local model = require "perch.tiles.model"
local options = require "perch.internal.options"
local train = require "perch.tiles.train"

---Levels of tile games, and generators that learn them from a few examples. `perch.draw` draws them.
---@class perch.tiles
local tiles = {}

---The name of a shipped game, the path of a game's script, the table that such a script returns, or a game.
---@alias perch.TileGameSource string|perch.TileGameDefinition|perch.TileGame

---A game, which reads levels and says whether they are playable.
---@param source? perch.TileGameSource "zelda" by default
---@return perch.TileGame
function tiles.game(source)
  return games.load(source)
end

---Reads a model file.
---@param path? string the shipped Zelda model by default
---@param game? perch.TileGameSource the one it was trained for; "zelda" by default
---@return perch.TileModel? model
---@return string? message
function tiles.load_model(path, game)
  return model.load(path, game)
end

---Trains a model on a few levels.
---@param settings perch.TileTrainOptions
---@return perch.TileModel
function tiles.train(settings)
  local job = options.resolve(settings, train.rules)
  job.grids = level.grids_of(job.levels)
  return train.run(job)
end

return tiles
