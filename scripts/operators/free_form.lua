-- The operators of Calle's thesis, at its rates. `initialise` and `crossover` name the ones to use, and
-- `limits` goes to perch.structure.operators.
local perch = require "perch"

local parameters = ...
local built_in = perch.structure.operators(parameters.limits)
local initialise, crossover = parameters.initialise or "discrete", parameters.crossover or "common"

---The sample crossover as the authors' program has it. It sizes the child as a + b / 2 where the thesis says
---(a + b) / 2, so genomes grow to the limit. Their first two experiments cannot be reproduced without it.
---@param a perch.Level
---@param b perch.Level
---@param random perch.Random
---@return perch.Level
function built_in.growing_sample(a, b, random)
  local size, seen, blocks = math.min(#a + #b // 2, (parameters.limits or {}).max_blocks or 20), {}, {}
  for _, parent in ipairs { a, b } do
    for _, block in parent:pieces() do
      local name = table.concat({ block.type, block.material, block.x, block.y, block.rotation }, " ")
      if not seen[name] then
        blocks[#blocks + 1] = block
      end
      seen[name] = true
    end
  end
  return perch.level.new { pieces = table.move(random:shuffle(blocks), 1, size, 1, {}) }
end

return {
  initialise = built_in[initialise] or error("there is no initialiser called " .. initialise),
  crossover = { [crossover] = built_in[crossover] or error("there is no crossover called " .. crossover) },
  mutation = {
    type = { built_in.type, chance = 0.5 },
    rotation = { built_in.rotation, chance = 0.5 },
    x = { built_in.x, chance = 0.5 },
    y = { built_in.y, chance = 1 },
    material = { built_in.material, chance = parameters.material or 0 },
  },
}
