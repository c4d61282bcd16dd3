-- A rule set is refused, or lets a level be settled and played with finite results. A rule set's file is a
-- script, which can do anything, so the input is the table that it returns, as JSON.
local perch = require "perch"

local BIRDS = perch.level.birds
local LONGEST_SHOT, MOST_ITERATIONS = 1.5, 10 -- more would only be slow

local level = perch.level.new()
for index, type in ipairs(perch.level.types) do
  level:drop { type = type, x = -6 + index % 4 * 0.9 }
end

---@param pose perch.Pose
local function check_finite(pose)
  assert(math.abs(pose.x) + math.abs(pose.y) + math.abs(pose.rotation) < math.huge, "a pose is not finite")
end

return function(input)
  local changes = perch.json.decode(input)
  if type(changes) ~= "table" then
    return
  end
  local valid, rules = pcall(perch.physics.rules, changes)
  if not valid then
    return assert(not rules:find "attempt to", rules)
  end
  rules.shot_time = math.min(rules.shot_time, LONGEST_SHOT)
  rules.iterations = math.min(rules.iterations, MOST_ITERATIONS)
  for _, piece in ipairs(assert(perch.physics.settle(level, { rules = rules, time = 0.2 })).pieces) do
    check_finite(piece)
  end
  level:set_birds { BIRDS[#input % #BIRDS + 1] }
  local outcome = perch.play.replay(level, { { angle = 5, pull = 0.6, tap = 0.4 } }, { rules = rules })
  assert(not outcome or math.abs(outcome.score) < math.huge)
end
