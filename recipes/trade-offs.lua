-- NSGA-II over stability, height and overlap, with the building operators and the free-form ones together.
local perch = require "perch"

local LIMITS = { min_blocks = 3, max_blocks = 30, left = 0, right = 5, top = 6 }
local SHOWN = 12
local height = perch.measures.height

---@param run perch.Run
---@return perch.Operators
local function mixed_operators(run)
  local operators = perch.ga.operators(run:input "scripts/operators/building.lua", { limits = LIMITS })
  local built_in = perch.structure.operators(LIMITS)
  for _, name in ipairs { "type", "rotation", "x", "y" } do
    operators.mutation[name] = built_in[name]
  end
  return operators
end

return {
  description = "The trade-offs between a structure's stability, height and overlap",
  seed = 1,
  parameters = { population = 40, generations = 40 },
  run = function(run)
    local result = perch.ga.nsga2 {
      operators = mixed_operators(run),
      objectives = {
        run:input "scripts/objectives/greatest_speed.lua",
        function(level)
          return -height(level)
        end,
        perch.fitness.load(run:input "scripts/penalties/overlap.lua", { parameters = { weight = 1 } }),
      },
      population = run.parameters.population,
      generations = run.parameters.generations,
      run = run,
    }
    local points, standing = {}, {}
    for index, individual in ipairs(result.front) do
      local speed, level, overlapping = individual.values[1], individual.genome, individual.values[3]
      points[index] = { speed, height(level), overlapping }
      if overlapping == 0 and perch.physics.stands(level) then
        standing[#standing + 1] = { level = level, measures = { speed = speed, height = height(level) } }
      end
    end
    table.sort(standing, function(a, b)
      return a.measures.height > b.measures.height
    end)
    run:front("trade-offs", { labels = { "greatest speed", "height", "overlaps" }, points = points })
    run:figure("on the front", #points)
    run:figure("standing", #standing)
    run:figure("tallest standing", standing[1] and standing[1].measures.height or 0)
    run:levels(table.move(standing, 1, SHOWN, 1, {}))
  end,
}
