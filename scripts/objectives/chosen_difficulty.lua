-- A level that a chosen share of noisy plays wins: --set target=easy, medium or hard, or a share such as 0.3.
-- More plays (--set plays=30) give a truer estimate.
local perch = require "perch"

local parameters = ...
local SHARES = { easy = 0.9, medium = 0.5, hard = 0.15 }
local target = SHARES[parameters.target or "medium"] or parameters.target
assert(
  type(target) == "number" and target >= 0 and target <= 1,
  "'target' must be easy, medium, hard or a share from 0 to 1"
)

-- Plays times pieces times birds. By default a large level gets fewer plays, to stay in the time limit.
local WORK, FEWEST_PLAYS, MOST_PLAYS = 2500, 3, 12

---@param level perch.Level
---@return number
return function(level)
  local pieces = #level - level:count { kind = "platform" }
  local affordable = WORK // (pieces * #level:birds() + 1)
  local plays = parameters.plays or math.min(math.max(affordable, FEWEST_PLAYS), MOST_PLAYS)
  local share = perch.play.win_share(level, { plays = plays, agent = parameters.agent })
  if not share then
    return math.huge
  end
  -- A level that no play won may be impossible rather than hard.
  return math.abs(share - target) + (share == 0 and target > 0 and 0.25 or 0)
end
