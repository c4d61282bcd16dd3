-- Replays the first shots that Gamage et al. recorded in the competition's fork. See docs/data.md.
local perch = require "perch"

local recorded = {}

-- The recording agent aimed with the competition's trajectory planner (github.com/phy-q/benchmark,
-- sciencebirdsagents/Utils/trajectory_planner.py), whose numbers these are. It flies a slower bird from the
-- slingshot itself, and raises each arc by so many radians for each pixel of distance.
local SPEED, GRAVITY, PIXELS_A_UNIT, RAISE = 9.5, 0.48 * 9.81, 16, { low = 1e-4, high = 5e-5 }
local UNITS_A_SLING, PULL_BACK, SECONDS = 2.7, 0.4, 0.815
local POUCH = { x = -0.15, y = 0.8 }

-- Only these two were fitted, on the structures that are not held out: the seconds from the agent's tap to
-- the bird's power, and the degrees by which its low arcs left below the plan.
local TAP_DELAY, LOW_ARC_ERROR = 0.04, 0.6

---@class perch.RecordedShot
---@field level perch.Level shared by the shots at one structure
---@field held_out boolean
---@field bird string
---@field arc "low"|"high"
---@field tap_share number of the way to the target; 0 for no tap
---@field x number of the target
---@field y number
---@field plays integer
---@field wins integer
---@field won? boolean in Perch

---A structure was recorded in up to three places. Counting its blocks keeps those on the same side.
---@param level perch.Level
---@return boolean
local function is_held_out(level)
  return level:count { kind = "block" } % 2 == 1
end

---@param folder string with first_shots.tsv and its levels
---@return perch.RecordedShot[]
function recorded.load(folder)
  local path, levels, shots, number = folder .. "/first_shots.tsv", {}, {}, 0
  for line in assert(perch.system.read_text(path)):gmatch "[^\n]+" do
    local file, bird, arc, percent, x, y, plays, wins = line:match(("(%S+)%s*"):rep(8))
    number = number + 1
    if number > 1 then
      assert(RAISE[arc] and tonumber(wins), ("%s:%d: expected the 8 columns of a shot"):format(path, number))
      levels[file] = levels[file] or assert(perch.level.load(folder .. "/" .. file))
      shots[#shots + 1] = {
        level = levels[file],
        held_out = is_held_out(levels[file]),
        bird = bird,
        arc = arc,
        tap_share = tonumber(percent) / 100,
        x = tonumber(x),
        y = tonumber(y),
        plays = tonumber(plays),
        wins = tonumber(wins),
      }
    end
  end
  return shots
end

---The shot that the agent would make.
---@param shot perch.RecordedShot
---@return perch.Shot
function recorded.aim(shot)
  local scene = shot.level:scene()
  local x, y = shot.x - scene.slingshot_x - POUCH.x, shot.y - scene.slingshot_y - POUCH.y
  local squared = SPEED ^ 2
  local root = math.sqrt(math.max(squared ^ 2 - GRAVITY * (GRAVITY * x ^ 2 + 2 * y * squared), 0))
  local slope = shot.arc == "high" and squared + root or squared - root
  -- The planner finds the angle from its cosine, so it never aims downward.
  local angle = math.abs(math.atan(slope, GRAVITY * x))
  angle = angle + RAISE[shot.arc] * PIXELS_A_UNIT * math.sqrt(x ^ 2 + y ^ 2)
  local aimed = { angle = math.deg(angle) }
  if shot.arc == "low" then
    aimed.angle = aimed.angle - LOW_ARC_ERROR
  end
  if shot.tap_share > 0 then
    local way = shot.tap_share * x + PULL_BACK * UNITS_A_SLING * math.cos(angle)
    aimed.tap = SECONDS * way / (SPEED * math.cos(angle)) + TAP_DELAY
  end
  return aimed
end

---Sets each shot's `won`.
---@param shots perch.RecordedShot[]
---@param rules perch.RuleSet
function recorded.replay(shots, rules)
  local first = 1
  while shots[first] do
    local level, bird, aimed = shots[first].level:copy(), shots[first].bird, {}
    for index = first, #shots do
      if not rawequal(shots[index].level, shots[first].level) or shots[index].bird ~= bird then
        break
      end
      aimed[#aimed + 1] = recorded.aim(shots[index])
    end
    level:set_birds { bird }
    local game <close> = assert(perch.play.new(level, { rules = rules }))
    local ends = game:state().over and {} or game:try(aimed, { preview = 600 })
    for index = 1, #aimed do
      shots[first + index - 1].won = (ends[index] or game):state().won
    end
    first = first + #aimed
  end
end

---Counts plays by group: `wins` in the game, `claimed` by Perch, `real` for both, and `agreed`.
---@param shots perch.RecordedShot[] that have been replayed
---@param group_of fun(shot: perch.RecordedShot): string
---@return table[] tallies in the order of their names
function recorded.tally(shots, group_of)
  local by_name, tallies = {}, {}
  for _, shot in ipairs(shots) do
    local name = group_of(shot)
    if not by_name[name] then
      by_name[name] = { name = name, plays = 0, wins = 0, claimed = 0, real = 0, agreed = 0 }
      tallies[#tallies + 1] = by_name[name]
    end
    local tally = by_name[name]
    tally.plays, tally.wins = tally.plays + shot.plays, tally.wins + shot.wins
    if shot.won then
      tally.claimed, tally.real = tally.claimed + shot.plays, tally.real + shot.wins
    end
    tally.agreed = tally.agreed + (shot.won and shot.wins or shot.plays - shot.wins)
  end
  table.sort(tallies, function(a, b)
    return a.name < b.name
  end)
  return tallies
end

return recorded
