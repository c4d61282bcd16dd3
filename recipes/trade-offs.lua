-- NSGA-II over stability, height and overlap, with the building operators and the free-form ones together.
-- Stability is the slope that a structure survives. Speed would not do: the tallest can be as still as any.
local perch = require "perch"

local LIMITS = { min_blocks = 3, max_blocks = 12, left = 0, right = 5, top = 6 }

---@param level perch.Level
---@return number
local function lowness(level)
  return -perch.measures.height(level)
end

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

---One structure for each slope, from those that stand without overlap, the tallest first.
---@param front perch.Individual[]
---@return table[]
local function usable(front)
  local list, seen = {}, {}
  for _, individual in ipairs(front) do
    local slope, height, overlaps = -individual.values[1], -individual.values[2], individual.values[3]
    if slope >= 0 and overlaps == 0 and not seen[slope] then
      list[#list + 1] = { level = individual.genome, measures = { slope = slope, height = height } }
      seen[slope] = true
    end
  end
  table.sort(list, function(a, b)
    return a.measures.slope < b.measures.slope
  end)
  return list
end

return {
  description = "The trade-offs between a structure's stability, height and overlap",
  seed = 1,
  parameters = { population = 30, generations = 60 },
  run = function(run)
    local result = perch.ga.nsga2 {
      operators = mixed_operators(run),
      objectives = {
        run:input "scripts/objectives/tilt.lua",
        lowness,
        perch.fitness.load(run:input "scripts/penalties/overlap.lua", { parameters = { weight = 1 } }),
      },
      population = run.parameters.population,
      generations = run.parameters.generations,
      run = run,
    }
    local points, standing = {}, usable(result.front)
    for index, individual in ipairs(result.front) do
      points[index] = { -individual.values[1], -individual.values[2], individual.values[3] }
    end
    run:front("trade-offs", { labels = { "slope survived", "height", "overlaps" }, points = points })
    run:figure("on the front", #points)
    run:figure("standing", #standing)
    run:figure("tallest standing", standing[1] and standing[1].measures.height or 0)
    run:levels(standing)
  end,
}
