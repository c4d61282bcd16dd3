---Leaves levels alone under the game's rules, and says whether they stand.
local core = require "perch.core.physics"

---@class perch.physics
---@field solver string the Box2D that this build uses, such as "Box2D 3.1.1"
local physics = { solver = core.solver }

---How a kind of piece behaves.
---@class perch.BodyRules
---@field mass? number 0 means its area times its density
---@field density? number
---@field gravity_scale? number
---@field linear_damping? number
---@field angular_damping? number
---@field friction? number
---@field life? number of a piece; birds take no damage
---@field defence? number of a piece, taken off the damage of each collision; 0
---@field bounce? number restitution; 0
---@field continuous? boolean it never passes through a thin piece between two steps; false

---How a bird or the egg behaves.
---@class perch.BirdRules: perch.BodyRules
---@field width? number
---@field height? number
---@field wood? number multiplies the damage that it does to wood
---@field stone? number
---@field ice? number
---@field round? boolean a circle as wide as `width`, rather than an octagon; false
---@field offset_x? number of its centre from where the slingshot holds it; 0
---@field offset_y? number
---@field blast_radius? number of the black bird or the egg; 0 means that its blast is that of TNT
---@field blast_damage? number
---@field blast_impulse? number

---How one type of piece differs from the catalogue and from its material. Pigs and TNT count as wood.
---@class perch.ShapeRules
---@field outline? number[][] 3 to 8 corners as { x, y }, convex and anticlockwise
---@field mass? table<perch.Material, number>
---@field life? table<perch.Material, number>

---The game's numbers. Wherever rules are taken, a table need hold only those that differ.
---@class perch.Rules
---@field gravity? number 9.81
---@field step? number 0.02 seconds
---@field iterations? integer 100; Box2D 3 takes substeps in proportion
---@field position_iterations? integer of Box2D 2.4; 0, the default, means as many as `iterations`
---@field sleep_speed? number above 0, touching bodies sleep once all are slower than this: quick but rough; 0
---@field terrain_friction? number 0.4
---@field blast_radius? number 2
---@field blast_damage? number 3
---@field blast_impulse? number 1.5
---@field blast_law? "inverse"|"linear" a blast is multiplied by 1 / distance, or by 1 - distance / radius
---@field damage_law? "speed"|"momentum" a collision costs its speed, or that times the attacker's mass
---@field momentum_damage? number 1, which multiplies the damage under the law of momentum
---@field safe_time? number 0 seconds from the level's start, in which nothing is hurt
---@field tap_distance? number 1.85, by which a bird's front must pass the slingshot before a tap counts
---@field shapes? table<string, perch.ShapeRules> by type, such as "RectBig"
---@field launch_speed? number 10, at full pull
---@field split_turn? number 5 degrees, by which the middle of the blue bird's three turns
---@field split_spread? number 10 degrees between them
---@field boost_impulse? number 4, on the yellow bird
---@field lift_impulse? number 10, on the white bird
---@field egg_impulse? number 6
---@field fuse_time? number 0.6 seconds from the black bird's first contact to its blast
---@field linger_time? number 3 seconds from a bird's first contact until it may be removed
---@field shot_time? number 15 seconds, the longest that a shot is followed
---@field pig_score? number 5000
---@field block_score? number 500, also for TNT
---@field spare_bird_score? number 10000, once the level is won
---@field wood? perch.BodyRules
---@field stone? perch.BodyRules
---@field ice? perch.BodyRules
---@field BasicSmall? perch.BodyRules
---@field BasicMedium? perch.BodyRules
---@field BasicBig? perch.BodyRules
---@field TNT? perch.BodyRules
---@field BirdRed? perch.BirdRules
---@field BirdBlue? perch.BirdRules
---@field BirdYellow? perch.BirdRules
---@field BirdBlack? perch.BirdRules
---@field BirdWhite? perch.BirdRules
---@field egg? perch.BirdRules

---"science-birds", "aibirds", the path of a script that returns rules, or the rules themselves. The default
---is "science-birds", or inside a search that search's own.
---@alias perch.RuleSet string|perch.Rules

---How far a piece may end from its start.
---@class perch.Limits
---@field shift? number sideways; 0.2
---@field drop? number downward; 0.2
---@field turn? number degrees; 10

---@class perch.SettleOptions
---@field time? number seconds, unless everything sleeps sooner; 10
---@field limits? perch.Limits
---@field rules? perch.RuleSet
---@field record? boolean|number keep poses at every step, or every so many seconds; false

---@class perch.StandsOptions
---@field time? number seconds; 10
---@field limits? perch.Limits
---@field rules? perch.RuleSet
---@field robust? boolean also reject narrow escapes, which another solver might not share; false

---@alias perch.Reason "destroyed"|"left"|"dropped"|"shifted"|"turned"

---@class perch.Pose
---@field x number
---@field y number
---@field rotation number degrees

---What became of one piece. The pose of a broken one is its last.
---@class perch.SettledPiece: perch.Pose
---@field fell boolean whether it broke or passed a limit
---@field reason? perch.Reason why it fell
---@field broken boolean whether it was destroyed or left the world
---@field damage number
---@field mean_speed number over the simulated time for which it was there
---@field peak_speed number
---@field shift number
---@field drop number
---@field turn number

---One moment of a recording.
---@class perch.Frame
---@field time number
---@field shot? integer in the recording of a whole play, which shot this is
---@field pieces (perch.Pose|false)[] in the level's order; false once a piece is gone
---@field birds { type: string, x: number, y: number, rotation: number }[] an egg's type is "egg"

---@class perch.Settled
---@field stable boolean
---@field reason? perch.Reason the worst of any piece
---@field time number seconds simulated
---@field broken integer how many pieces were destroyed or left the world
---@field shift number the most of any unbroken piece
---@field drop number
---@field turn number
---@field pieces perch.SettledPiece[] in the level's order, platforms included
---@field frames? perch.Frame[]
---@field error? string from `settle_all`: why the level could not be simulated

---@param simulate function
---@param level perch.Level
---@param options table?
---@return any result
---@return string? message
local function simulate_one(simulate, level, options)
  local metatable = getmetatable(level)
  if type(metatable) ~= "table" or metatable.__name ~= "perch.Level" then
    error("expected a level, not " .. type(level), 2)
  end
  local result = simulate({ level }, options)[1]
  if type(result) == "string" then
    return nil, result
  end
  return result
end

---Simulates a level until everything sleeps, and reports on each piece.
---A level with pieces piled into each other by the hundred is refused.
---@param level perch.Level
---@param options? perch.SettleOptions
---@return perch.Settled? result
---@return string? message
function physics.settle(level, options)
  return simulate_one(core.settle, level, options)
end

---Whether a level stands. It is quicker than `settle`, because it ends once the answer is plain.
---@param level perch.Level
---@param options? perch.StandsOptions
---@return boolean? stands
---@return string? message why the level was refused
function physics.stands(level, options)
  return simulate_one(core.stands, level, options)
end

---Settles many levels on all cores. A refused one is unstable, with an `error` and no pieces.
---@param levels perch.Level[]
---@param options? perch.SettleOptions
---@return perch.Settled[]
function physics.settle_all(levels, options)
  local results = core.settle(levels, options)
  for i, result in ipairs(results) do
    if type(result) == "string" then
      results[i] =
        { stable = false, error = result, time = 0, broken = 0, shift = 0, drop = 0, turn = 0, pieces = {} }
    end
  end
  return results
end

---Whether each of many levels stands, on all cores. A refused one does not.
---@param levels perch.Level[]
---@param options? perch.StandsOptions
---@return boolean[]
function physics.stands_all(levels, options)
  local verdicts = core.stands(levels, options)
  for i, verdict in ipairs(verdicts) do
    verdicts[i] = verdict == true
  end
  return verdicts
end

---The whole table of a rule set, as a new table.
---@param rules? perch.RuleSet
---@return perch.Rules
function physics.rules(rules)
  return core.rules { rules = rules }
end

---Where the game's own scenery gets in a level's way: a piece inside the slingshot's post, among the waiting
---birds or past the end of the ground, and birds that are lost before their turn.
---@param level perch.Level
---@return string[] warnings
function physics.warnings(level)
  return core.warnings(level)
end

---The level as a simulation left it, in the form that Calle's build of the game writes: broken pieces are
---gone, and each movable one has its final pose, an `id` from 0 and its mean speed as `aVelocity`.
---@param level perch.Level
---@param result perch.Settled from settling that level
---@return perch.Level
function physics.after(level, result)
  if type(result) ~= "table" or type(result.pieces) ~= "table" or #result.pieces ~= #level then
    error("expected the result of settling this level", 2)
  end
  local after = level:copy()
  for index = #level, 1, -1 do
    local piece = result.pieces[index]
    if piece.broken then
      after:remove(index)
    elseif level:get(index).kind ~= "platform" then
      after:set(index, { x = piece.x, y = piece.y, rotation = piece.rotation })
      after:set_attribute(index, "id", level:attribute(index, "id") or tostring(index - 1))
      after:set_attribute(index, "aVelocity", (("%.7g"):format(piece.mean_speed):gsub(",", ".")))
    end
  end
  return after
end

return physics
