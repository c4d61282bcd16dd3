-- A model in one script: a number for the height of each of three towers, and one for its material.
--   perch evolve --model scripts/models/towers.lua --method latent --fitness FITNESS -o towers
local perch = require "perch"

local TOWERS = 3

---@param number number from -3 to 3
---@param count integer
---@return integer choice from 1 to count
local function choose(number, count)
  return math.max(1, math.min(math.ceil((number + 3) / 6 * count), count))
end

---@param z number[]
---@return perch.Level
local function build(z)
  local level = perch.level.new()
  for tower = 1, TOWERS do
    local x, material = 3 * tower - 3, perch.level.materials[choose(z[TOWERS + tower], 3)]
    level:drop { type = "BasicSmall", x = x }
    for _ = 1, choose(z[tower], 6) do
      level:drop { type = "RectSmall", rotation = 90, x = x - 0.7, material = material }
      level:drop { type = "RectSmall", rotation = 90, x = x + 0.7, material = material }
      level:drop { type = "RectMedium", x = x, material = material }
    end
  end
  return perch.builder.give_birds(level)
end

return {
  latent_size = 2 * TOWERS,
  ---@param zs number[][]
  ---@return perch.Level[]
  decode = function(_, zs)
    local levels = {}
    for index, z in ipairs(zs) do
      levels[index] = build(z)
    end
    return levels
  end,
}
