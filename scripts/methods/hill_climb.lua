-- A method of search in one script: climb in the model's latent space, with steps that shrink when they fail.
--   perch evolve --method scripts/methods/hill_climb.lua --fitness scripts/objectives/tnt.lua -o climbed
-- Perch decodes, scores, keeps the best levels, writes checkpoints and stops.
local method = {}

---@param state table
---@param search perch.Search
function method.start(_, state, search)
  state.z, state.step, state.fitness = state.random:normals(search.model.latent_size), 0.5, math.huge
end

---@param state table
---@param search perch.Search
---@return table[]
function method.ask(_, state, search)
  local candidates = {}
  for index = 1, search.settings.population do
    local z = state.random:normals(#state.z)
    for axis, noise in ipairs(z) do
      z[axis] = state.z[axis] + state.step * noise
    end
    candidates[index] = { z = z }
  end
  return candidates
end

---@param state table
---@param candidates perch.Individual[]
function method.tell(_, state, candidates)
  local before = state.fitness
  for _, candidate in ipairs(candidates) do
    if candidate.penalty == 0 and candidate.fitness < state.fitness then
      state.z, state.fitness = candidate.z, candidate.fitness
    end
  end
  state.step = math.max(0.1, state.step * (state.fitness < before and 1.2 or 0.9))
end

return method
