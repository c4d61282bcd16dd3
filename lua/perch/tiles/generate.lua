---New tile levels for `generate.levels`: from a model, like a level, or built on one.
local core = require "perch.core.tiles"
local grid = require "perch.tiles.grid"
local levels = require "perch.tiles.level"
local oversized = require "perch.tiles.oversized"
local progress = require "perch.progress"
local random = require "perch.random"
local rule = require "perch.tiles.rule"
local style = require "perch.tiles.style"

local generate = {}

local MOST_TRIALS, CELLS_TRIED, MOST_CLEARINGS = 12, 60000, 4
local USUAL_CHANGE, ROOMY_CHANGE = 0.1, 0.125
local LONGEST_CHANGE, CHANGE_TOLERANCE, LEAST_ADDED_SHARE = 10, 0.2, 0.1

---@param level perch.TileLevel
---@param least_change number
---@return perch.Candidate
local function candidate_of(level, least_change)
  local novel = { cells = level.cells, columns = level.columns, least_change = least_change }
  return { level = level, novel = novel }
end

---What can be asked of a model's levels, judging by a few. Some games are too empty for levels to differ in a
---tenth of their cells, and some sizes leave no room for whole shapes.
---@param game perch.TileGame
---@param settings table
---@return { least_change: number, most_breaks: number }
local function find_standard(game, settings)
  local model = settings.model
  if not model.examples or settings.raw then
    return { least_change = USUAL_CHANGE, most_breaks = math.huge }
  end
  local size, changes, breaks = settings.size, {}, {}
  local cells = size and size.width * size.height or #model.examples[1].cells
  local count = math.max(2, math.min(MOST_TRIALS, CELLS_TRIED // cells))
  local trials = model:sample(count, { size = size })
  for index, level in ipairs(trials) do
    local differing, shared = core.difference(level, trials[index % count + 1])
    changes[index], breaks[index] = differing / shared, style.breaks(game, model.network, level)
  end
  table.sort(changes)
  table.sort(breaks)
  local standard = { least_change = USUAL_CHANGE, most_breaks = breaks[math.ceil(count / 6)] }
  if changes[count // 2] < ROOMY_CHANGE then
    standard.least_change = changes[count // 2] / 2
    local text = "this model's levels are much alike, so the results may differ in only %.1f%% of their cells"
    progress.warn(text:format(100 * standard.least_change))
  end
  return standard
end

---@param game perch.TileGame
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]
local function sample(game, settings, first, count)
  local model, latents, candidates = settings.model, {}, {}
  if not model then
    error(("the game %s has no examples; `perch train` makes a model for --model"):format(game.name), 0)
  end
  settings.standard = settings.standard or find_standard(game, settings)
  for index = 1, count do
    latents[index] = random.new(settings.seed, first + index - 1):normals(model.latent_size)
  end
  for index, level in ipairs(model:decode(latents, settings.size and { size = settings.size })) do
    if not levels.is_level(level) or game:find_stranger(level.cells) then
      error(("the model does not make levels of %s"):format(game.name), 0)
    end
    level = levels.new(game.legend, level.cells, level.columns)
    local is_oversized = not settings.raw and oversized.applies(level, model.examples)
    if is_oversized then
      level = oversized.thin(level, model.examples, random.new(settings.seed, 1 - first - index))
    end
    candidates[index] = candidate_of(level, settings.standard.least_change)
    candidates[index].clearings = is_oversized and MOST_CLEARINGS or 0
  end
  return candidates
end

---Random boxes that cover a share of the level are laid out anew, and their surroundings mended.
---@param level perch.TileLevel
---@param share number
---@param source perch.Random
---@return string mask
local function mask_of_boxes(level, share, source)
  local marks, left = {}, math.max(1, share * #level.cells)
  for index = 1, #level.cells do
    marks[index] = grid.KEEP
  end
  while left > 0 do
    local box = grid.random_box(level, source, LONGEST_CHANGE)
    for _, index in ipairs(grid.cells_in(level, box, 1)) do
      if marks[index] == grid.KEEP then
        left, marks[index] = left - 1, grid.MEND
      end
    end
    for _, index in ipairs(grid.cells_in(level, box)) do
      marks[index] = grid.FRESH
    end
  end
  return table.concat(marks)
end

---@param original perch.TileLevel
---@param level perch.TileLevel
---@return number? share of the tiles off the edge, background aside, that are gone; nil if there are none
local function share_lost(original, level)
  local background, others = grid.background(original)
  local lost = 0
  for _, index in ipairs(grid.inner_cells(original)) do
    local symbol = grid.symbol(original, index)
    if symbol ~= background and symbol ~= grid.symbol(level, index) then
      lost = lost + 1
    end
  end
  return others > 0 and lost / others or nil
end

---Puts a level in the bottom left corner of a larger one. A border that would shut out the rest is given up.
---@param level perch.TileLevel
---@param size { width: integer, height: integer }
---@return perch.TileLevel start
---@return string mask
local function enlarge(level, size)
  if size.width < level.columns or size.height < level.rows then
    error(("the level is %dx%d, which does not fit the size"):format(level.columns, level.rows), 0)
  end
  local background, corner = grid.background(level), grid.symbol(level, 1)
  local has_border = corner ~= background and not level:gap(corner)
  local kept_columns = level.columns - (has_border and size.width > level.columns and 1 or 0)
  local first_row = has_border and size.height > level.rows and 2 or 1
  local above = (size.height - level.rows + first_row - 1) * size.width
  local cells, mask = { background:rep(above) }, { grid.FRESH:rep(above) }
  for row = first_row, level.rows do
    local start, rest = grid.index(level, row, 1), size.width - kept_columns
    cells[#cells + 1] = level.cells:sub(start, start + kept_columns - 1) .. background:rep(rest)
    mask[#mask + 1] = grid.KEEP:rep(kept_columns) .. grid.FRESH:rep(rest)
  end
  return levels.new(level.legend, table.concat(cells), size.width), table.concat(mask)
end

---@class perch.tiles.Redrawing
---@field start perch.TileLevel
---@field mask? string the same for every candidate
---@field counts string for the pattern model's `redraw`
---@field least_change number share of the cells in which results differ from the start and each other

---@param settings table
---@return perch.tiles.Redrawing
local function plan_redrawing(settings)
  local level, size = settings.like or settings.from, settings.size
  local background, others = grid.background(level)
  local is_resized = size and (size.width ~= level.columns or size.height ~= level.rows)
  if settings.like and is_resized then
    error("a variation has the size of its level; use 'from' to make a level larger", 0)
  elseif settings.like then
    local least_change = math.min(USUAL_CHANGE, settings.change * others / #level.cells)
    return { start = level, counts = "own", least_change = least_change }
  end
  local plan = { start = level, counts = "typical" }
  if is_resized then
    plan.start, plan.mask = enlarge(level, size)
  else
    plan.mask = level.cells:gsub(".", function(symbol)
      return symbol == background and grid.FRESH or grid.KEEP
    end)
  end
  plan.least_change = LEAST_ADDED_SHARE * others / #plan.start.cells
  return plan
end

---@param game perch.TileGame
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]
local function redraw(game, settings, first, count)
  local plan, known, candidates = plan_redrawing(settings), style.of(game, settings), {}
  for index = 1, count do
    local source = random.new(settings.seed, first + index - 1)
    local mask = plan.mask or mask_of_boxes(plan.start, settings.change, source)
    local cells = known:redraw(plan.start, mask, plan.counts, source:seed())
    local level = levels.new(game.legend, cells, plan.start.columns)
    candidates[index] = candidate_of(level, plan.least_change)
    local lost = settings.like and share_lost(plan.start, level)
    local is_copy = game:is_copy(candidates[index].novel, plan.start)
    if is_copy or lost and lost < settings.change - CHANGE_TOLERANCE then
      candidates[index].fault = settings.like and "changed too little" or "added too little"
    elseif lost and lost > settings.change + CHANGE_TOLERANCE then
      candidates[index].fault = "changed too much"
    else
      candidates[index].note = ("%d cells differ"):format(core.difference(level, plan.start))
    end
  end
  return candidates
end

---@param game perch.TileGame
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]? candidates
---@return string? cause
function generate.propose(game, settings, first, count)
  local own = settings.like or settings.from
  if not own then
    return sample(game, settings, first, count)
  elseif not levels.is_level(own) or game:find_stranger(own.cells) then
    error(("expected a level of %s"):format(game.name), 0)
  end
  own = levels.new(game.legend, own.cells, own.columns)
  for symbol in game.unique:gmatch "." do
    local copies = own:count(symbol)
    if settings.from and copies > 1 then
      return nil, ("the level has %d %s tiles, and all are kept"):format(copies, game.legend[symbol].name)
    end
  end
  return redraw(game, settings, first, count)
end

---@param game perch.TileGame
---@param candidate perch.Candidate
---@param settings table
---@return string? fault
---@return perch.Place[]? places
local function find_fault(game, candidate, settings)
  local level, most_breaks = candidate.level, settings.standard and settings.standard.most_breaks or 0
  for _, example in ipairs(settings.standard and settings.model.examples or {}) do
    if game:is_copy(candidate.novel, example) then
      return "copied an example"
    end
  end
  if most_breaks < math.huge and style.breaks(game, style.of(game, settings), level) > most_breaks then
    return "had a broken shape"
  end
  local fault = rule.fault(game, level)
  if fault then
    return game.rule and "were not playable" or "had a unique tile missing or repeated", fault.places
  end
  fault = rule.ask(style.wanted(game, settings), level)
  if fault then
    return "lacked what the game wants of a new level", fault.places
  end
end

---@param game perch.TileGame
---@param candidate perch.Candidate changed in place
---@param settings table
local function examine(game, candidate, settings)
  local fault, places = find_fault(game, candidate, settings)
  for _ = 1, candidate.clearings or 0 do
    local cleared = places and oversized.clear(candidate.level, places)
    if not cleared then
      break
    end
    candidate.level, candidate.novel.cells = cleared, cleared.cells
    fault, places = find_fault(game, candidate, settings)
  end
  candidate.fault = fault
end

---@param game perch.TileGame
---@param candidates perch.Candidate[]
---@param settings table
function generate.examine(game, candidates, settings)
  for _, candidate in ipairs(candidates) do
    if not candidate.fault then
      examine(game, candidate, settings)
    end
  end
end

return generate
