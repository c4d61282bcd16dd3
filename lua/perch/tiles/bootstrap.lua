---The four ways in which Takata et al. train a GAN on a few levels.
local core = require "perch.core.tiles"
local gan = require "perch.gan"
local journals = require "perch.internal.journal"
local model = require "perch.tiles.model"
local progress = require "perch.progress"
local random = require "perch.random"

local EPOCHS_A_BOOTSTRAP, LONGEST_ROUND, MOST_CLUSTERS, MOST_STALLS = 10, 50, 10, 3
local FULL_WIDTH_RATE, LAST_RATE_SHARE, DIVERSITY = 7.5e-5, 1 / 30, 50
local LEVELS_A_NETWORK, LEVELS_A_SET = 50, 100 -- the separate method then starts each afresh

---@param job table
---@param state table
local function renew_network(job, state)
  local example = job.levels[1]
  state.network = gan.new {
    alphabet = job.game.alphabet,
    rows = example.rows,
    columns = example.columns,
    width = job.width,
    seed = state.random:seed(),
  }
end

---The examples, repeated until they fill a batch.
---@param job table
---@return string[]
local function first_set(job)
  local set = {}
  while #set < job.batch do
    table.move(job.grids, 1, #job.grids, #set + 1, set)
  end
  return set
end

---@param job table
---@param state table
---@return string[] grids those of some new levels that are playable
local function playable_candidates(job, state)
  local grids, settings = {}, { seed = state.random:seed(), unique = false }
  for _, each in ipairs(model.new(state.network, job.game):sample(job.candidates, settings)) do
    if job.game:playable(each) then
      grids[#grids + 1] = each.cells
    end
  end
  return grids
end

---Adds each grid that is unlike all in the set, until there is no more room.
---@param job table
---@param set string[]
---@param grids string[]
---@param room number
---@return string[] added
local function add_unlike(job, set, grids, room)
  local added = {}
  for _, grid in ipairs(grids) do
    if #added < room and #grid - core.least_distance(grid, set) < job.similarity * #grid then
      set[#set + 1], added[#added + 1] = grid, grid
    end
  end
  return added
end

---A network that has had all its iterations, and has not gathered its share, gives way to a new one.
---@param job table
---@param state table
local function renew_if_stalled(job, state)
  if state.network:info().iterations < job.iterations then
    return
  end
  state.stalls = state.stalls + 1
  if state.stalls == MOST_STALLS then
    local text = "networks of %d iterations find no more new playable levels (%d of %d are gathered)"
    error(text:format(job.iterations, #state.gathered, job.gather), 0)
  end
  renew_network(job, state)
end

---Gathers levels for the separate method. Once there are enough, a new network learns from them alone.
---@param job table
---@param state table
---@param grids string[]
local function gather(job, state, grids)
  local gathered = state.gathered
  local room = math.min(LEVELS_A_NETWORK - #gathered % LEVELS_A_NETWORK, job.gather - #gathered)
  local added = add_unlike(job, state.set, grids, room)
  table.move(added, 1, #added, #gathered + 1, gathered)
  state.stalls = #added == 0 and state.stalls or 0
  if #added < room then
    renew_if_stalled(job, state)
    return
  end
  renew_network(job, state)
  if #gathered == job.gather then
    state.set, state.gathered = gathered, nil
  elseif #gathered % LEVELS_A_SET == 0 then
    state.set = first_set(job)
  end
end

---Adds some of the network's own levels to its set.
---@param job table
---@param state table
---@return number share of the candidates that are playable
local function bootstrap(job, state)
  local grids = playable_candidates(job, state)
  if state.gathered then
    gather(job, state, grids)
  elseif job.method == "filter" then
    add_unlike(job, state.set, grids, math.huge)
  else
    local chosen = core.representatives(grids, MOST_CLUSTERS, state.random:seed())
    table.move(chosen, 1, #chosen, #state.set + 1, state.set)
  end
  return #grids / job.candidates
end

---Some iterations, and then a bootstrap if one is due.
---@param job table
---@param state table
---@return table row
local function round(job, state)
  local grows = state.gathered or job.method == "bootstrap" or job.method == "filter"
  local due = grows and state.bootstrapped + EPOCHS_A_BOOTSTRAP * (#state.set // job.batch) or math.maxinteger
  local left = job.iterations - state.network:info().iterations
  local length = math.min(LONGEST_ROUND, due - state.iteration, left)
  local share = job.decay and LAST_RATE_SHARE + (1 - LAST_RATE_SHARE) * math.min(1, 2 * left / job.iterations)
  local row = state.network:train(state.set, {
    iterations = length,
    batch = job.batch,
    generator_rate = job.generator_rate * (share or 1),
    discriminator_rate = job.discriminator_rate * (share or 1),
    diversity = job.diversity,
  })
  state.iteration = state.iteration + length
  if state.iteration == due or state.gathered and length == left then
    row[job.game.rule and "playable" or "accepted"] = bootstrap(job, state)
    state.bootstrapped = state.iteration
  end
  row.iteration, row.set = state.iteration, #state.set
  row.operations, row.penalty = nil, nil
  return row
end

---@param job table the options, with the examples' `grids`
---@return table
local function start(job)
  local state = { iteration = 0, bootstrapped = 0, stalls = 0, set = first_set(job) }
  state.gathered = job.method == "separate" and {} or nil
  state.random = random.new(job.seed or job.run and job.run.seed or 0)
  renew_network(job, state)
  return state
end

---@param job table the options of `tiles.train`, with the examples' `grids`
---@return perch.Gan
return function(job)
  job.diversity = job.diversity or (job.method == "filter" or job.method == "separate") and DIVERSITY or 0
  job.generator_rate = job.generator_rate or FULL_WIDTH_RATE / job.width
  job.discriminator_rate = job.discriminator_rate or math.min(1, 2 * job.generator_rate)
  local journal = journals.open(job.run, job.name)
  if journal:finished() then
    return journal:finished()
  end
  local state = journal:restore() or start(job)
  local bar <close> = progress.new { label = job.name, total = job.iterations }
  while state.gathered or state.network:info().iterations < job.iterations do
    journal:record(round(job, state), function()
      return state
    end)
    if state.gathered then
      bar:update(0, ("%d of %d levels gathered"):format(#state.gathered, job.gather))
    else
      bar:update(state.network:info().iterations, ("%d levels in the set"):format(#state.set))
    end
  end
  bar:finish()
  return journal:finish(state.network)
end
