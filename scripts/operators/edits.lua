-- The edits of `perch evolve --method build`, with the weights that they start from. The search then gives
-- more turns to those that have been working. Copy this file, change it, and pass it to --operators.
local perch = require "perch"

local parameters = ... or {}
local edits = perch.structure.edits {
  max_pieces = parameters.max_pieces,
  locked = parameters.locked,
  left = parameters.left,
  right = parameters.right,
  top = parameters.top,
}

local WEIGHTS = {
  add = 3, pig = 1.5, tnt = 0.7, frame = 1.5, bridge = 0.5, remove = 3,
  nudge = 1.5, move = 2, shift = 2, swap = 2.5, repaint = 2, tidy = 2,
  raise = 1.5, widen = 1, mirror = 0.7, platform = 0.6, slope = 0.3, graft = 1,
}
local MOST_BIRDS = 12

---Birds that suited the level go on suiting it when its pigs change.
---@param edit perch.Edit
---@param takes_donor boolean
---@return function
local function mutation_of(edit, takes_donor)
  return function(level, random, donor)
    local pigs, birds = level:count { kind = "pig" }, #level:birds()
    local applied = edit(level, random, takes_donor and donor and donor() or nil)
    local did_suit = birds == 1 + math.ceil(pigs / 3) and not parameters.own_birds
    local wanted = math.min(1 + math.ceil(level:count { kind = "pig" } / 3), MOST_BIRDS)
    if did_suit and wanted ~= birds and random:chance(0.8) then
      perch.builder.give_birds(level, wanted)
    end
    return applied
  end
end

---Adds, removes or replaces one bird.
---@param level perch.Level
---@param random perch.Random
local function change_birds(level, random)
  local birds, way, bird = level:birds(), random:integer(1, 3), random:pick(perch.level.birds)
  if #birds == 0 or way == 1 and #birds < MOST_BIRDS then
    table.insert(birds, random:integer(1, #birds + 1), bird)
  elseif way == 2 and #birds > 1 then
    table.remove(birds, random:integer(1, #birds))
  else
    birds[random:integer(1, #birds)] = bird
  end
  level:set_birds(birds)
end

local mutation = { birds = { change_birds, weight = parameters.fixed_birds and 0 or 0.7 } }
for name, weight in pairs(WEIGHTS) do
  mutation[name] = { mutation_of(edits[name], name == "graft"), weight = weight }
end

return {
  ---@param random perch.Random
  ---@return perch.Level
  initialise = function(random)
    local settings = { seed = random:seed(), pigs = { 2, 6 }, pieces = { 25, 80 }, verify = false }
    return assert(perch.builder.build(settings))
  end,
  mutation = mutation,
}
