---The `build` method: it edits the levels of a few lines of descent, or of a front, and then tidies them.
local hall = require "perch.search.hall"
local lines = require "perch.search.lines"
local operators = require "perch.search.operators"
local population = require "perch.search.population"
local progress = require "perch.progress"
local selection = require "perch.selection"
local serial = require "perch.internal.serial"

local build = { lazy = true, defaults = { effort = 130000, patience = 900 } }

local FEWEST_LINES, MOST_LINES, DONORS = 4, 12, 24
local ALIKE = 0.6 -- two levels with this likeness do not both start a line
local HASTE = 4 -- how much faster patience runs out once the lines agree
local TIDYING = 200 -- generations
-- The share of its success that an edit keeps from one generation to the next, and of its weight at least.
local MEMORY, LEAST_SHARE = 0.99, 0.4

---@param search perch.Search
---@return any level a sample of the model, or else a new one from the operators
local function fresh_level(search)
  local random, model = search.state.random, search.model
  if model and random:chance(0.5) then
    return model:decode({ random:normals(model.latent_size) }, search.settings.decoding)[1]
  end
  return search.settings.breeder:found(1, nil, random)[1].genome
end

---@param search perch.Search
---@return any level that of any line, or one of a slowly changing stock
local function pick_donor(search)
  local state, random = search.state, search.state.random
  local line, place = random:pick(state.lines), random:integer(1, DONORS)
  if line.current and random:chance(0.3) then
    return line.current.level
  elseif not state.donors[place] or random:chance(0.02) then
    state.donors[place] = fresh_level(search)
  end
  return state.donors[place]
end

---Lines start from the best levels so far that are not alike, if there are any.
---@param state table
---@param search perch.Search
function build.start(_, state, search)
  local settings, game = search.settings, search.game
  local count = math.max(FEWEST_LINES, math.min(settings.count + (settings.solvable and 2 or 0), MOST_LINES))
  state.lines, state.donors, state.successes = {}, {}, {}
  for _, entry in ipairs(state.hall) do
    local is_new = #state.lines < count
    for _, line in ipairs(game.likeness and state.lines or {}) do
      is_new = is_new and game:likeness(entry.level, line.current.level) < ALIKE
    end
    if is_new then
      table.insert(state.lines, lines.restart({}, entry))
    end
  end
  while #state.lines < count do
    table.insert(state.lines, lines.restart {})
  end
end

---Each edit's weight is its script's, times a share that follows its recent successes.
---@param state table
---@param mix perch.ga.Mix
local function adapt(state, mix)
  local rates, mean = {}, 1e-9
  for index, operator in ipairs(mix.weighted) do
    local record = state.successes[operator.name] or { tries = 0, gains = 0 }
    state.successes[operator.name] = { tries = record.tries * MEMORY, gains = record.gains * MEMORY }
    rates[index] = record.gains / (record.tries + 10)
    mean = mean + rates[index] / #mix.weighted
  end
  for index, operator in ipairs(mix.weighted) do
    mix.weights[index] = operator.weight * (LEAST_SHARE + rates[index] / mean)
  end
end

---@param line perch.search.Line
---@param parent perch.Individual
---@param search perch.Search
---@return table[] requests for `search:edit`
local function plan_brood(line, parent, search)
  local settings, state, requests = search.settings, search.state, {}
  local donor, boldness = pick_donor(search), lines.is_restless(line, state) and 0.45 or 0.2
  for index = 1, math.max(1, settings.population // #state.lines) do
    local count = settings.breeder.mutations
    while state.random:chance(boldness) do
      count = count + 1
    end
    requests[index] = { level = parent.level, count = count, donor = donor }
  end
  return requests
end

---A line with no level yet takes the user's, or else picks among the model's and the operators' new ones.
---@param number integer of the line
---@param search perch.Search
---@param children perch.Individual[] gains those that need no edit
---@return table[] requests for the others
local function plan_start(number, search, children)
  local settings, random, requests = search.settings, search.state.random, {}
  for _ = 1, math.max(1, settings.population // #search.state.lines) do
    if settings.from then
      table.insert(children, { level = serial.duplicate(settings.from), line = number })
    elseif search.model and random:chance(0.5) then
      table.insert(children, { z = random:normals(search.model.latent_size), line = number })
    else
      table.insert(requests, {})
    end
  end
  return requests
end

---While tidying, a child that is no tidier is not worth its fitness.
---@param state table
---@param search perch.Search
---@return perch.Individual[]
function build.ask(_, state, search)
  local children, requests = {}, {}
  adapt(state, search.settings.breeder.mutation)
  for number, line in ipairs(state.lines) do
    local own = not hall.is_front(state.hall) and line or nil
    local parent = own and line.current or not own and state.random:pick(state.hall)
    local mess = state.is_tidying and parent and lines.mess_of(parent.level, own, search)
    local planned = parent and plan_brood(line, parent, search) or plan_start(number, search, children)
    for _, request in ipairs(planned) do
      request.line, request.own, request.mess = number, own, mess
      table.insert(requests, request)
    end
  end
  for index, child in ipairs(search:edit(requests)) do
    local request = requests[index]
    if child and (not request.mess or lines.mess_of(child.level, request.own, search) < request.mess) then
      child.line = request.line
      table.insert(children, child)
    end
  end
  return children
end

---With several objectives, the parents are the front itself, and a few children a generation may join it.
---@param state table
---@param children perch.Individual[]
---@param search perch.Search
---@return table<perch.Individual, number> gains
local function extend_front(state, children, search)
  local entrants, gains = {}, {}
  for _, child in ipairs(children) do
    child.mess = lines.mess_of(child.level, nil, search)
    if hall.admits(state.hall, child, search.settings.hall) then
      table.insert(entrants, child)
    end
  end
  for _, child in ipairs(search:examine(population.by_values(entrants), 2)) do
    gains[child], state.unchanged = 1, -1
  end
  return gains
end

---When the fitness has fallen and every line has come to the same value, that is likely to be the best.
---@param state table
---@return boolean
local function is_agreed(state)
  local is_same = (state.gains or 0) > 1
  for _, line in ipairs(state.lines) do
    is_same = is_same and line.best ~= nil and line.best.fitness == state.best.fitness
  end
  return is_same
end

---@param state table
---@param children perch.Individual[]
---@param search perch.Search
---@return table row
function build.tell(_, state, children, search)
  local before = state.best
  local gains = (hall.is_front(state.hall) and extend_front or lines.descend)(state, children, search)
  for _, child in ipairs(children) do
    for name in pairs(child.birth and child.birth.operators or {}) do
      local record = state.successes[name] or { tries = 0, gains = 0 } -- one drawn by chance has no weight
      record.tries, record.gains = record.tries + 1, record.gains + (gains[child] or 0)
    end
    child.birth = nil
  end
  if state.best ~= before then
    state.unchanged, state.gains = 0, (state.gains or 0) + 1
  else
    state.unchanged = state.unchanged + (is_agreed(state) and HASTE or 1)
  end
  return { best = state.hall[1] and state.hall[1].fitness }
end

---Tidies each line's best level. At the target, the lines that fell short first take the one that met it.
---@param state table
---@param search perch.Search
---@return perch.Individual[] results
function build.finish(_, state, search)
  local settings = search.settings
  lines.prove(search, true)
  for _, line in ipairs(state.lines) do
    if state.stopped == "target" and not (line.best and hall.is_as_good(line.best, state.best)) then
      line.best = state.best
    end
    lines.restart(line, line.best or state.hall[1])
  end
  state.is_tidying = true
  local rounds = state.stopped == "target" and TIDYING or math.min(TIDYING, state.generation)
  local most_effort = state.effort + build.defaults.effort / 10
  local task <close> = progress.new { label = "tidying", total = rounds, quiet = not settings.progress }
  for round = 1, state.hall[1] and state.stopped ~= "callback" and rounds or 0 do
    if state.effort < most_effort then
      search:step()
      task:update(round)
    end
  end
  lines.prove(search, true)
  local bests, messes, results = {}, {}, {}
  for _, line in ipairs(state.lines) do
    if line.best then
      table.insert(bests, line.best)
      table.insert(messes, lines.mess_of(line.best.level, nil, search))
    end
  end
  for place, index in ipairs(selection.by_penalty(messes)) do -- of equals, the tidiest comes first
    results[place] = bests[index]
  end
  return results
end

---Gives the settings the edits: the user's, or else the game's.
---@param settings table
function build.load_edits(settings)
  local game = settings.game
  if not (settings.operators or game.moves) then
    error(("the game %s has no `moves`, so its levels cannot be edited"):format(game.name), 0)
  end
  local moves, parameters = settings.operators, nil
  if game.moves and type(moves) ~= "table" then
    moves, parameters = game:moves(settings)
    moves = settings.operators or moves
  end
  settings.breeder = operators.new(type(moves) == "string" and operators.load(moves, parameters) or moves)
end

return build
