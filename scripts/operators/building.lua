-- Operators that build: every block that they add rests on something, so most children stand.
-- `limits` goes to perch.structure.operators. With `pigs`, the weight of adding one, pigs come and go too.
local perch = require "perch"

local parameters = ...
local limits = parameters.limits or { min_blocks = 1, max_blocks = 80, left = 0, right = 7, top = 6 }
local built_in = perch.structure.operators(limits)
local pig_weight = parameters.pigs or 0

---@param level perch.Level
---@param random perch.Random
local function add_pig(level, random)
  perch.builder.add_pigs(level, { pigs = 1, seed = random:seed() })
end

---@param random perch.Random
---@return perch.Level
local function foundation(random)
  local level = perch.level.new()
  for _ = 1, random:integer(1, 3) do
    random:pick { built_in.drop, built_in.frame }(level, random)
  end
  if pig_weight > 0 then
    add_pig(level, random)
  end
  return level
end

return {
  initialise = foundation,
  crossover = { splice = { built_in.splice, chance = 0.2 } },
  mutation = {
    drop = { built_in.drop, weight = 3 },
    bridge = { built_in.bridge, weight = 3 },
    frame = { built_in.frame, weight = 4 },
    remove = { built_in.remove, weight = 2 },
    mirror = { built_in.mirror, weight = 1 },
    material = { built_in.material, weight = 0.5 },
    pig = { add_pig, weight = pig_weight },
  },
  mutations = 2,
}
