-- A level that a chosen share of noisy plays wins: --set target=easy, medium or hard, or a share such as 0.3.
-- Only a level that stays near the target gets all its plays. More (--set plays=60) give a truer estimate.
local perch = require "perch"

local parameters = ...
local SHARES = { easy = 0.9, medium = 0.5, hard = 0.15 }
local target = SHARES[parameters.target or "medium"] or parameters.target
assert(
  type(target) == "number" and target >= 0 and target <= 1,
  "'target' must be easy, medium, hard or a share from 0 to 1"
)

local ROUND, MOST_PLAYS = 4, 24

-- Plays times pieces times birds. By default a large level gets fewer plays, to stay in the time limit.
local WORK = 4000

---@param level perch.Level
---@return number
return function(level)
  local pieces = #level - level:count { kind = "platform" }
  local most = parameters.plays or math.min(WORK // (pieces * #level:birds() + 1), MOST_PLAYS)
  local plays, wins = 0, 0
  local miss
  repeat
    local share = perch.play.win_share(level, { plays = ROUND, seed = -plays, agent = parameters.agent })
    if not share then
      return math.huge
    end
    plays, wins = plays + ROUND, wins + share * ROUND
    miss = math.abs(wins / plays - target)
  until plays + ROUND > most or miss > 1.5 * math.sqrt(target * (1 - target) / plays)
  -- Few plays may be near the target by luck, and a level that no play won may be impossible, not hard.
  return miss + 0.5 / math.sqrt(plays) + (wins == 0 and target > 0 and 0.25 or 0)
end
