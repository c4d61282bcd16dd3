---The `auto` method: a short latent search finds broad shapes, and then `build` edits the best of them.
local build = require "perch.search.build"
local latent = require "perch.search.latent"

local auto = { lazy = true, defaults = build.defaults, start = latent.start }

local LATENT_GENERATIONS = 6

---@param state table
---@param search perch.Search
local function begin_building(state, search)
  latent:finish(state, search)
  build:start(state, search)
end

---@param state table
---@param search perch.Search
---@return perch.Individual[]
function auto.ask(_, state, search)
  return (state.lines and build or latent):ask(state, search)
end

---@param state table
---@param candidates perch.Individual[]
---@param search perch.Search
---@return table row
function auto.tell(_, state, candidates, search)
  if state.lines then
    return build:tell(state, candidates, search)
  end
  local _, stopped = latent:tell(state, candidates, search)
  if stopped or state.generation >= math.min(LATENT_GENERATIONS, search.settings.generations // 2) then
    begin_building(state, search)
  end
  return { best = state.hall[1] and state.hall[1].fitness }
end

---@param state table
---@param search perch.Search
---@return perch.Individual[] results
function auto.finish(_, state, search)
  if not state.lines then
    begin_building(state, search)
  end
  return build:finish(state, search)
end

return auto
