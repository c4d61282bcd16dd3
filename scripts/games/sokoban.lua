-- Sokoban in GVGAI's tiles: push every box onto a hole of its own. Boxes cannot be pulled, nor pushed two at
-- a time. In GVGAI a hole swallows any number of boxes, so a level with too few holes is judged that way.

-- The solver looks for the shortest solution among the first so many positions, and then greedily for any.
-- If it gives up, the level does not count as playable.
local CAREFUL_POSITIONS, GREEDY_POSITIONS, GREED = 1000, 5000, 4
local MOST_MATCHED = 4 -- holes; the ways to share them out grow as a factorial

-- Cells are numbered row by row, in a frame one cell wider than the level, so no step needs a bounds check.
---@param level perch.TileLevel
---@return table board
local function read_board(level)
  local width = level.columns + 2
  local board = { width = width, steps = { 1, -1, width, -width }, open = {}, holes = {}, boxes = {} }
  for index, symbol in level.cells:gmatch "()([^w])" do
    local cell = ((index - 1) // level.columns + 1) * width + (index - 1) % level.columns + 1
    board.open[cell] = true
    if symbol == "A" then
      board.player = cell
    elseif symbol ~= "." then
      table.insert(symbol == "1" and board.boxes or board.holes, cell)
    end
  end
  board.swallows = #board.holes < #board.boxes
  return board
end

-- Pulls a box back from the holes. One on a cell that this never reaches is lost.
---@param board table
---@param holes integer[]
---@return table<integer, integer> pushes from each cell to the nearest of them
local function pushes_to(board, holes)
  local pushes, queue = {}, table.move(holes, 1, #holes, 1, {})
  for _, hole in ipairs(queue) do
    pushes[hole] = 0
  end
  for _, cell in ipairs(queue) do
    for _, step in ipairs(board.steps) do
      if not pushes[cell + step] and board.open[cell + step] and board.open[cell + 2 * step] then
        pushes[cell + step], queue[#queue + 1] = pushes[cell] + 1, cell + step
      end
    end
  end
  return pushes
end

-- The fewest pushes that take the boxes from `first` on to a free hole each, were nothing in their way.
---@param board table
---@param boxes integer[]
---@param first integer
---@param taken integer a bit for each hole
---@return integer? pushes nil if the holes cannot be shared out
local function matched_pushes(board, boxes, first, taken)
  local box, fewest = boxes[first], nil
  if not box then
    return 0
  end
  for hole, pushes in ipairs(board.pushes_by_hole) do
    local rest = pushes[box] and taken >> hole & 1 == 0
      and matched_pushes(board, boxes, first + 1, taken | 1 << hole)
    if rest and (not fewest or pushes[box] + rest < fewest) then
      fewest = pushes[box] + rest
    end
  end
  return fewest
end

-- Never an overestimate. Sending each box to its nearest hole is far too hopeful in a large room.
---@param board table
---@param boxes integer[]
---@return integer? pushes nil if the position is lost
local function pushes_left(board, boxes)
  if board.pushes_by_hole[1] then
    return matched_pushes(board, boxes, 1, 0)
  end
  local sum = 0
  for _, box in ipairs(boxes) do
    sum = sum + board.pushes[box]
  end
  return sum
end

---@param board table
---@param player integer
---@param has_box table<integer, boolean>
---@param regions table<integer, integer> gets each cell that the player can walk to, mapped to his own
local function walk(board, player, has_box, regions)
  local queue, last, open, steps = { player }, 1, board.open, board.steps
  regions[player] = player
  for _, cell in ipairs(queue) do
    for side = 1, 4 do
      local next_cell = cell + steps[side]
      if open[next_cell] and not regions[next_cell] and not has_box[next_cell] then
        last = last + 1
        regions[next_cell], queue[last] = player, next_cell
      end
    end
  end
end

-- No box in a square of four boxes and walls can ever move.
---@param board table
---@param cell integer of a box
---@param has_box table<integer, boolean>
---@return boolean
local function is_frozen(board, cell, has_box)
  local open, pushes = board.open, board.pushes
  for beside = cell - 1, cell + 1, 2 do
    for down = -board.width, board.width, 2 * board.width do
      local under, corner = cell + down, beside + down
      local is_full = (has_box[beside] or not open[beside]) and (has_box[under] or not open[under])
      if is_full and (has_box[corner] or not open[corner]) then
        for _, each in ipairs { cell, beside, under, corner } do
          if has_box[each] and pushes[each] ~= 0 then
            return true
          end
        end
      end
    end
  end
  return false
end

---@param boxes integer[]
---@return table<integer, boolean>
local function set_of(boxes)
  local has_box = {}
  for _, box in ipairs(boxes) do
    has_box[box] = true
  end
  return has_box
end

-- Calls `visit` with each position that one push leads to, unless it is plainly lost.
---@param board table
---@param position table
---@param regions table<integer, integer> from `walk`
---@param has_box table<integer, boolean>
---@param visit fun(position: table)
local function each_push(board, position, regions, has_box, visit)
  for number, box in ipairs(position.boxes) do
    for _, step in ipairs(board.steps) do
      local target = box + step
      if regions[box - step] == position.player and board.pushes[target] and not has_box[target] then
        local is_swallowed = board.swallows and board.pushes[target] == 0
        has_box[box], has_box[target] = nil, true
        local is_lost = not is_swallowed and is_frozen(board, target, has_box)
        has_box[box], has_box[target] = true, nil
        if not is_lost then
          local boxes = table.move(position.boxes, 1, #position.boxes, 1, {})
          boxes[number] = target
          if is_swallowed then
            table.remove(boxes, number)
          end
          table.sort(boxes)
          visit { boxes = boxes, player = box, pushes = position.pushes + 1 }
        end
      end
    end
  end
end

-- Weighted A* over pushes. `left` never overestimates, so with a weight of 1 the solution has the fewest.
---@param board table
---@param weight integer
---@param most_positions integer
---@return integer? pushes
---@return boolean? gave_up
local function solve(board, weight, most_positions)
  local stacks, seen, count, estimate, highest = {}, {}, 0, math.maxinteger, 0
  ---@param position table
  local function visit(position)
    position.left = pushes_left(board, position.boxes)
    if not position.left then
      return
    end
    local total = position.pushes + weight * position.left
    estimate, highest = math.min(estimate, total), math.max(highest, total)
    stacks[total] = stacks[total] or {}
    table.insert(stacks[total], position)
  end
  visit { boxes = board.boxes, player = board.player, pushes = 0 }
  while estimate <= highest and count < most_positions do
    local position = table.remove(stacks[estimate] or {})
    if not position then
      estimate = estimate + 1
    elseif position.left == 0 then
      return position.pushes
    else
      local name = string.pack(("I4"):rep(#position.boxes), table.unpack(position.boxes))
      seen[name] = seen[name] or {} -- the cells from which these boxes have been tried
      if not seen[name][position.player] then
        local has_box = set_of(position.boxes)
        count = count + 1
        walk(board, position.player, has_box, seen[name])
        each_push(board, position, seen[name], has_box, visit)
      end
    end
  end
  return nil, estimate <= highest
end

---@param board table
---@param cell integer
---@return perch.Place
local function place_of(board, cell)
  return { row = cell // board.width, column = cell % board.width }
end

-- The faults that need no search: a box that can reach no hole, and a needed hole that no box can reach.
---@param board table
---@return string? reason
---@return perch.Place[] places
local function plain_faults(board)
  local has_box, places, reason = set_of(board.boxes), {}, nil
  for _, box in ipairs(board.boxes) do
    if not board.pushes[box] or is_frozen(board, box, has_box) then
      table.insert(places, place_of(board, box))
      reason = reason or "the box at row %d, column %d can never reach a hole"
    end
  end
  for number, hole in ipairs(#board.holes == #board.boxes and board.holes or {}) do
    local pushes, is_served = board.pushes_by_hole[number] or pushes_to(board, { hole }), false
    for _, box in ipairs(board.boxes) do
      is_served = is_served or pushes[box] ~= nil
    end
    if not is_served then
      table.insert(places, place_of(board, hole))
      reason = reason or "no box can reach the hole at row %d, column %d"
    end
  end
  return reason and reason:format(places[1].row, places[1].column), places
end

---@param level perch.TileLevel
---@return integer? pushes of a solution
---@return string? reason
---@return perch.Place[]? places at fault
local function judge(level)
  local board = read_board(level)
  if #board.boxes == 0 or #board.holes == 0 then
    return nil, #board.boxes == 0 and "there is no box" or "there is no hole", level:find { "box", "player" }
  end
  board.pushes, board.pushes_by_hole = pushes_to(board, board.holes), {}
  for number, hole in ipairs(not board.swallows and #board.holes <= MOST_MATCHED and board.holes or {}) do
    board.pushes_by_hole[number] = pushes_to(board, { hole })
  end
  local reason, places = plain_faults(board)
  if reason then
    return nil, reason, places
  end
  local pushes, gave_up = solve(board, 1, CAREFUL_POSITIONS)
  if gave_up then
    pushes, gave_up = solve(board, GREED, GREEDY_POSITIONS)
  end
  if gave_up then
    return nil, ("the solver found no solution in %d positions"):format(GREEDY_POSITIONS)
  end
  return pushes, not pushes and "no order of pushes solves it" or nil
end

return {
  legend = {
    w = "wall",
    ["."] = "floor",
    A = { name = "player", tags = { "avatar" }, unique = true },
    ["1"] = { name = "box", look = "crate", scarce = true }, -- each more multiplies the solver's work
    ["0"] = { name = "hole", look = "target", scarce = true },
  },
  examples = "models/sokoban",

  playable = function(level)
    local pushes, reason, places = judge(level)
    if not pushes then
      return false, reason, places
    end
    local remark = level:count "hole" < level:count "box" and ", if holes swallow boxes as in GVGAI" or ""
    return ("solved in %d push%s%s"):format(pushes, pushes == 1 and "" or "es", remark)
  end,

  -- Such a level can be won under either rule.
  wanted = function(level)
    local is_usual = level:count "hole" == level:count "box" and not level:gap "wall"
    return is_usual, "it needs a wall around it, and a hole for each box"
  end,

  describe = function(level)
    return { pushes = (judge(level)) }
  end,
}
