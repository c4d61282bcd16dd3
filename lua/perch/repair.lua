---Mends levels with the least change: a Science Birds level comes to stand, and a tile level to be playable.
local games = require "perch.games"
local options = require "perch.internal.options"

local repair = {}

---One change. Those of other games have an `action`, and fields of their own.
---@class perch.Change
---@field action "moved"|"added"|"removed"|string
---@field index? integer of the piece in the given level; of an added one, in the repaired level
---@field before? perch.Piece
---@field after? perch.Piece

---@class perch.Repaired
---@field level any a new level
---@field changes perch.Change[] none if it needed no repair
---@field text? string the changes in one line
---@field picture? table options for drawing it

---@class perch.RepairOptions
---@field game? string|table as for `games.load`; Science Birds by default
---@field rules? string|table a rule set of Science Birds
---@field seed? integer 0 by default
---@field effort? number scales how long Science Birds looks for a smaller change; 1 by default
local RULES = {
  game = { "string|table" },
  rules = { "string|table" },
  seed = { "integer" },
  effort = { "number", min = 0, max = 1000 },
}

---Repairs a copy of a level. One that stands robustly, or passes its game's check, comes back as it was.
---@param level perch.Level|any
---@param settings? perch.RepairOptions
---@return perch.Repaired? repaired
---@return string? cause why it cannot be repaired
function repair.level(level, settings)
  settings = options.resolve(settings, RULES)
  local game = games.load(settings.game, { rules = settings.rules })
  if not game.repair then
    error(("the game %s has no `repair`"):format(game.name), 2)
  end
  return game:repair(level, { seed = settings.seed, effort = settings.effort })
end

return repair
