---Makes a tile level playable with few changes. It knows a game only through its rule: it tries small edits,
---nearest the cells at fault first, and keeps each that lessens the fault. Last, it undoes needless ones.
local grid = require "perch.tiles.grid"
local moves = require "perch.tiles.moves"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local random = require "perch.random"
local rule = require "perch.tiles.rule"
local style = require "perch.tiles.style"

local repair = {}

local MOST_TRIES, TRIES_A_STEP, WANDERING, LONGEST_WALK, SPOTS_TRIED = 12000, 2000, 1500, 12, 20
local MOST_PLACES, REACH, LONGEST_LINE = 4, 10, 10
-- What an edit costs, where changing one tile of the terrain costs 1.
local COST_OF_CLEARING, COST_OF_MOVING, COST_OF_COUNT = 0, 2, 10
local COST_OF_DISTANCE, COST_OF_LENGTH, COST_OF_MESS = 0.2, 0.4, 0.4

---@class perch.tiles.Repair
---@field game perch.TileGame
---@field settings table for `style`
---@field random perch.Random
---@field background string
---@field tries integer

---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@return number
local function grade_of(work, level)
  work.tries = work.tries + 1
  local fault = rule.fault(work.game, level)
  return fault and fault.grade or 0
end

---Items are moved before they are added or removed.
---@param work perch.tiles.Repair
---@param symbol string
---@return boolean
local function is_item(work, symbol)
  return rule.is_item(work.game.legend[symbol])
end

---Orders edits by their cost and the mess that they make, and leaves out the dearest.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param edits { cost: number, symbols: table<integer, string>, level?: perch.TileLevel }[]
---@param most integer
---@return { level: perch.TileLevel }[]
local function cheapest(work, level, edits, most)
  ---@param a table
  ---@param b table
  ---@return boolean
  local function is_cheaper(a, b)
    return a.cost < b.cost or a.cost == b.cost and a.number < b.number
  end
  for number, edit in ipairs(work.random:shuffle(edits)) do
    edit.number = number
  end
  table.sort(edits, is_cheaper)
  edits = table.move(edits, 1, math.min(most, #edits), 1, {})
  for _, edit in ipairs(edits) do
    edit.level = grid.with(level, edit.symbols)
    edit.cost = edit.cost + COST_OF_MESS * style.mess(work.game, edit.level, work.settings)
  end
  table.sort(edits, is_cheaper)
  return edits
end

---Leaves one of a unique tile, or adds one, where that does the least harm.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param symbol string
---@return perch.TileLevel
local function make_unique(work, level, symbol)
  local places, edits = level:find(symbol), {}
  if #places == 1 then
    return level
  end
  local cleared = level:copy()
  cleared.cells = level.cells:gsub(symbol:gsub("%W", "%%%0"), { [symbol] = work.background })
  for number, place in ipairs(places[1] and places or level:find(work.background)) do
    edits[number] = { cost = 0, symbols = { [grid.index(level, place.row, place.column)] = symbol } }
  end
  local best, least = level, math.huge
  for number, edit in ipairs(cheapest(work, cleared, edits, TRIES_A_STEP)) do
    local grade = number <= SPOTS_TRIED and least > 0 and grade_of(work, edit.level) or math.huge
    if grade < least then
      best, least = edit.level, grade
    end
  end
  return best
end

---Lines of terrain that start at a cell and run right or down. They stop at an item.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param index integer
---@param symbol string
---@param add fun(cost: number, symbols: table<integer, string>)
local function offer_lines(work, level, index, symbol, add)
  local row, column = grid.place(level, index)
  for down = 0, 1 do
    local cells = { index }
    for length = 2, LONGEST_LINE do
      cells[length] = grid.index(level, row + down * (length - 1), column + (1 - down) * (length - 1))
      if not cells[length] or is_item(work, grid.symbol(level, cells[length])) then
        break
      end
      local symbols = {}
      for _, cell in ipairs(cells) do
        symbols[cell] = symbol
      end
      add(1 + COST_OF_LENGTH * length, symbols)
    end
  end
end

---Every small edit of one cell: another tile, a line from it, or bringing an item to it.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param index integer
---@param movable integer[] cells of items
---@param add fun(cost: number, symbols: table<integer, string>)
local function offer_edits(work, level, index, movable, add)
  local there, legend = grid.symbol(level, index), work.game.legend
  for symbol in work.game.alphabet:gmatch "." do
    local is_terrain = not is_item(work, symbol) and not is_item(work, there)
    if symbol ~= there and not legend[symbol].unique and not legend[there].unique then
      local cost = symbol == work.background and COST_OF_CLEARING or 1
      add(is_terrain and cost or COST_OF_COUNT, { [index] = symbol })
      if is_terrain then
        offer_lines(work, level, index, symbol, add)
      end
    end
  end
  for _, item in ipairs(there == work.background and movable or {}) do
    local cost = COST_OF_MOVING + COST_OF_LENGTH * grid.distance(level, index, item)
    add(cost, { [index] = grid.symbol(level, item), [item] = there })
  end
end

---The edits around the first few cells at fault, or around the items if the rule names none.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param places perch.Place[]
---@return table[] edits
local function edits_near(work, level, places)
  local centres, movable, distances, edits = {}, {}, {}, {}
  for _, place in ipairs(places) do
    local index = grid.index(level, place.row, place.column)
    if index and #centres < MOST_PLACES then
      centres[#centres + 1] = index
    end
  end
  local at_fault = #centres
  for index = 1, #level.cells do
    local symbol = grid.symbol(level, index)
    local is_suspect = not places[1] and is_item(work, symbol) and #centres < 2 * MOST_PLACES
    if is_suspect or work.game.legend[symbol].unique then
      centres[#centres + 1] = index
    end
  end
  for number, centre in ipairs(centres) do
    local row, column = grid.place(level, centre)
    if is_item(work, grid.symbol(level, centre)) then
      movable[#movable + 1] = centre
    end
    local box = { row = row, column = column, rows = 1, columns = 1 }
    for _, index in ipairs(grid.cells_in(level, box, REACH)) do
      local distance = grid.distance(level, index, centre) + (number > at_fault and 2 or 0)
      distances[index] = math.min(distance, distances[index] or distance)
    end
  end
  for index, distance in ordered.pairs(distances) do
    offer_edits(work, level, index, movable, function(cost, symbols)
      edits[#edits + 1] = { cost = cost + COST_OF_DISTANCE * distance, symbols = symbols }
    end)
  end
  return edits
end

---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param fault perch.TileFault
---@return perch.TileLevel? better
local function edit_once(work, level, fault)
  for _, edit in ipairs(cheapest(work, level, edits_near(work, level, fault.places), TRIES_A_STEP)) do
    if grade_of(work, edit.level) < fault.grade then
      return edit.level
    end
  end
end

---When no one edit helps, short random walks by the moves of a search may.
---@param work perch.tiles.Repair
---@param level perch.TileLevel
---@param fault perch.TileFault
---@return perch.TileLevel? better
local function wander(work, level, fault)
  local mutations = {}
  for _, mutation in ordered.pairs(moves.moves(work.game, work.settings).mutation) do
    mutations[#mutations + 1] = mutation[1]
  end
  local walker = level
  for try = 1, WANDERING do
    local child = walker:copy()
    local grade = work.random:pick(mutations)(child, work.random) and grade_of(work, child) or math.huge
    if grade < fault.grade then
      return child
    end
    walker = try % LONGEST_WALK == 0 and level or grade == fault.grade and child or walker
  end
end

---@param work perch.tiles.Repair
---@param original perch.TileLevel
---@param level perch.TileLevel
---@return perch.TileLevel
local function undo_needless(work, original, level)
  for index = 1, #level.cells do
    local before, now = grid.symbol(original, index), grid.symbol(level, index)
    if before ~= now and not is_item(work, before) and not is_item(work, now) then
      local undone = grid.with(level, { [index] = before })
      level = grade_of(work, undone) == 0 and undone or level
    end
  end
  return level
end

---@param work perch.tiles.Repair
---@param original perch.TileLevel
---@param level perch.TileLevel
---@return { level: perch.TileLevel, changes: table[], text: string }
local function describe(work, original, level)
  local changes, parts = {}, {}
  for index = 1, #level.cells do
    local before, now = grid.symbol(original, index), grid.symbol(level, index)
    if before ~= now then
      local row, column = grid.place(level, index)
      local action = "changed"
      if before == work.background then
        action = "added"
      elseif now == work.background then
        action = "removed"
      end
      local from, to = level.legend[before].name, level.legend[now].name
      changes[#changes + 1] = { action = action, row = row, column = column, from = from, to = to }
      parts[#parts + 1] = ("%s to %s at row %d, column %d"):format(from, to, row, column)
    end
  end
  local more = #parts > MOST_PLACES and ("; and %d more"):format(#parts - MOST_PLACES) or ""
  local text = "changed " .. table.concat(parts, "; ", 1, math.min(#parts, MOST_PLACES)) .. more
  return { level = level, changes = changes, text = text }
end

local RULES = { seed = { "integer", default = 0 } }

---@param game perch.TileGame
---@param original perch.TileLevel
---@param settings? { seed?: integer }
---@return { level: perch.TileLevel, changes: table[], text?: string }? result
---@return string? cause
function repair.repair(game, original, settings)
  local source = random.new(options.resolve(settings, RULES).seed)
  if game:playable(original) then
    local text = not game.rule and "is left as it is; its game has no rule to repair it by" or nil
    return { level = original, changes = {}, text = text }
  end
  local work = { game = game, settings = { from = original }, random = source, tries = 0 }
  work.background = style.of(game, work.settings):info().background
  local level = original
  for symbol in game.unique:gmatch "." do
    level = make_unique(work, level, symbol)
  end
  local fault = rule.fault(game, level)
  while fault do
    level = work.tries < MOST_TRIES and (edit_once(work, level, fault) or wander(work, level, fault))
    if not level then
      return nil, ("%s, and %d edits did not mend that"):format(fault.reason, work.tries)
    end
    fault = rule.fault(game, level)
  end
  return describe(work, original, undo_needless(work, original, level))
end

return repair
