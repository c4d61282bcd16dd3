local games = require "perch.tiles.game"

---Levels of tile games, and generators that learn them from a few examples. `perch.draw` draws them.
---@class perch.tiles
local tiles = {}

---The name of a shipped game, the path of a game's script, the table that such a script returns, or a game.
---@alias perch.TileGameSource string|perch.TileGameDefinition|perch.TileGame

---A game, which reads levels and says whether they are playable.
---@param source? perch.TileGameSource "zelda" by default
---@return perch.TileGame
function tiles.game(source)
  return games(source)
end

return tiles
