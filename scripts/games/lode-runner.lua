-- Lode Runner in the VGLC's tiles: collect all the gold. The runner walks, climbs ladders, hangs from ropes,
-- falls, and digs away the brick beside his feet, but cannot jump. Guards can be dodged, so do not block.

local SOLID, BRICK, LADDER, ROPE = ("Bb#-"):byte(1, 4)

-- Cells are numbered row by row, with a column of stone between the rows and two rows of it around them.
---@param level perch.TileLevel
---@return table map
local function read_map(level)
  local width = level.columns + 1
  local ground = ("B"):rep(2 * width)
  local text = ground .. level:text():gsub("\n", "B") .. ground
  local map = { width = width, tiles = {}, gold = {}, start = text:find("M", 1, true) }
  for first = 1, #text, width do
    table.move({ text:byte(first, first + width - 1) }, 1, width, first, map.tiles)
  end
  for cell in text:gmatch "()G" do
    table.insert(map.gold, cell)
  end
  return map
end

---@param map table
---@param cell integer
---@return boolean
local function is_open(map, cell)
  local tile = map.tiles[cell]
  return tile ~= SOLID and tile ~= BRICK
end

---@param map table
---@param cell integer
---@return boolean
local function is_held(map, cell)
  local tile, below = map.tiles[cell], map.tiles[cell + map.width]
  return tile == LADDER or tile == ROPE or below == SOLID or below == BRICK or below == LADDER
end

-- A runner who is in a hole that he dug can go on through its neighbours, which he dug from above too.
---@param map table
---@param cell integer
---@param may_dig boolean
---@return integer[] cells that one move leads to
local function moves_from(map, cell, may_dig)
  local tiles, below, moves = map.tiles, cell + map.width, {}
  if is_open(map, below) then
    moves[1] = below
  end
  if not is_held(map, cell) then
    return moves
  elseif tiles[cell] == LADDER and is_open(map, cell - map.width) then
    table.insert(moves, cell - map.width)
  end
  for side = -1, 1, 2 do
    local beside = tiles[cell + side]
    if is_open(map, cell + side) then
      table.insert(moves, cell + side)
    end
    local is_clear = is_open(map, cell + side) and beside ~= LADDER and beside ~= ROPE
    local is_dug = beside == BRICK and tiles[cell] == BRICK
    if may_dig and tiles[below + side] == BRICK and (is_clear or is_dug) then
      table.insert(moves, below + side)
    end
  end
  return moves
end

---@param map table
---@param start integer
---@param may_dig boolean
---@return table<integer, boolean> reached
local function reach(map, start, may_dig)
  local reached, queue, known = { [start] = true }, { start }, map[may_dig] or {}
  map[may_dig] = known
  for _, cell in ipairs(queue) do
    known[cell] = known[cell] or moves_from(map, cell, may_dig)
    for _, next_cell in ipairs(known[cell]) do
      if not reached[next_cell] then
        reached[next_cell], queue[#queue + 1] = true, next_cell
      end
    end
  end
  return reached
end

---@param map table
---@param cell integer
---@return perch.Place
local function place_of(map, cell)
  return { row = (cell - 1) // map.width - 1, column = (cell - 1) % map.width + 1 }
end

---@param map table
---@param may_dig boolean
---@return perch.Place[] gold that cannot be reached from the start
local function out_of_reach(map, may_dig)
  local reached, lost = reach(map, map.start, may_dig), {}
  for _, cell in ipairs(map.gold) do
    if not reached[cell] then
      table.insert(lost, place_of(map, cell))
    end
  end
  return lost
end

-- The cells from which `goal` can be reached, among those whose moves are known.
---@param sources table<integer, integer[]> the cells that lead to each
---@param goal integer
---@return table<integer, boolean>
local function leading_to(sources, goal)
  local leads, queue = { [goal] = true }, { goal }
  for _, cell in ipairs(queue) do
    for _, source in ipairs(sources[cell] or {}) do
      if not leads[source] then
        leads[source], queue[#queue + 1] = true, source
      end
    end
  end
  return leads
end

-- What each piece of gold leads to. Pieces that lead to each other share the answer, and most do.
---@param map table after a search from the start without digging
---@return table<integer, table<integer, boolean>>
local function reach_of_gold(map)
  local sources, reached = {}, {}
  for cell, moves in next, map[false] do
    for _, next_cell in ipairs(moves) do
      sources[next_cell] = sources[next_cell] or {}
      table.insert(sources[next_cell], cell)
    end
  end
  for _, cell in ipairs(map.gold) do
    if not reached[cell] then
      local onward, leads = reach(map, cell, false), leading_to(sources, cell)
      for _, other in ipairs(map.gold) do
        if onward[other] and leads[other] then
          reached[other] = onward
        end
      end
    end
  end
  return reached
end

-- Falls are one-way. One run takes all the gold only if, of any two pieces, one leads to the other.
---@param map table
---@return perch.Place[] gold that rules out some other
local function in_dead_ends(map)
  local reached, stranded = reach_of_gold(map), {}
  for _, cell in ipairs(map.gold) do
    for _, other in ipairs(map.gold) do
      if not reached[cell][other] and not reached[other][cell] then
        table.insert(stranded, place_of(map, cell))
        break
      end
    end
  end
  return stranded
end

return {
  legend = {
    ["."] = { name = "empty", look = "floor", tags = { "passable" } },
    b = { name = "brick", look = "wall", colour = 0xb5573a, tags = { "solid", "diggable", "ground" } },
    B = { name = "stone", look = "wall", tags = { "solid", "ground" } },
    ["#"] = { name = "ladder", tags = { "passable", "climbable" } },
    ["-"] = { name = "rope", tags = { "passable", "climbable" } },
    G = { name = "gold", look = "gem", colour = 0xf2c230, tags = { "passable", "pickupable" } },
    E = { name = "enemy", look = "monster", tags = { "damaging" } },
    M = { name = "player", unique = true, tags = { "passable", "spawn" } },
  },
  examples = "models/lode-runner",

  playable = function(level)
    local map = read_map(level)
    if not map.gold[1] then
      return false, "there is no gold"
    end
    local lost = out_of_reach(map, true)
    if lost[1] then
      local more = lost[2] and (", nor %d more"):format(#lost - 1) or ""
      local where = ("row %d, column %d"):format(lost[1].row, lost[1].column)
      return false, "the player cannot reach the gold at " .. where .. more, lost
    end
    return true
  end,

  -- Whether a dig works depends on timing and on room, so a new level must be won in one run without any.
  wanted = function(level)
    local map = read_map(level)
    local lost = out_of_reach(map, false)
    if lost[1] then
      return false, "some gold needs digging", lost
    end
    local stranded = in_dead_ends(map)
    return not stranded[1], "no one run takes all the gold", stranded
  end,
}
