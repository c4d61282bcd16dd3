---The method of the genetic algorithms, for one objective or several.
local population = require "perch.search.population"
local selection = require "perch.selection"

local genetic = {}

---@param state table
---@param search perch.Search
function genetic.start(_, state, search)
  state.generation, state.population = -1, {} -- the first population is generation 0
  state.operators = search.settings.breeder:new_tally()
end

---@param state table
---@param settings table
---@return perch.Individual
local function choose_parent(state, settings)
  local ranked = state.population
  if not settings.select then
    return ranked[selection.tournament(#ranked, settings.tournament, state.random)]
  end
  local parent = settings.select(ranked, state.random)
  if type(parent) ~= "table" or parent.genome == nil then
    error("'select' must return one of the individuals", 0)
  end
  return parent
end

---@param state table
---@param search perch.Search
---@return perch.Individual[]
function genetic.ask(_, state, search)
  local settings, breeder, children = search.settings, search.settings.breeder, {}
  if state.generation == 0 then
    return breeder:express_all(breeder:found(settings.population, settings.start, state.random))
  end
  for _ = 1, math.max(1, math.floor(settings.population * settings.parents / 2 + 0.5 + 1e-9)) do
    breeder:breed(choose_parent(state, settings), choose_parent(state, settings), state.random, children)
  end
  return breeder:express_all(children)
end

---@param state table
---@param children perch.Individual[]
---@param search perch.Search
---@return table row
function genetic.tell(_, state, children, search)
  local improved, changed = {}
  for index, child in ipairs(children) do
    if child.fitness and math.abs(child.fitness) < math.huge then
      state.worst = math.max(state.worst or child.fitness, child.fitness)
    end
    improved[index] = true
    for _, parent in ipairs(child.birth and child.birth.parents or {}) do
      improved[index] = improved[index] and population.beats(child, parent)
    end
  end
  local row = search.settings.breeder:credit(state.operators, children, improved)
  state.population, changed = population.replace(state.population, children, search.settings, state.random)
  state.unchanged = changed and 0 or state.unchanged + 1
  row.simulated = search.judge.measured / #children
  return population.describe(state.population, state.worst or 0, row)
end

return genetic
