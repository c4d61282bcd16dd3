-- The style of a set of levels: how often each shape rests on each other. It is not a recipe itself.
local perch = require "perch"

local REACH = 0.1 -- between a piece's bottom and the top that it rests on

local style = {}

---@param piece perch.Piece
---@param box perch.Box
---@return string
local function shape_of(piece, box)
  local is_on_end = piece.type:find "^Rect" and box.top - box.bottom > box.right - box.left
  return is_on_end and piece.type .. " on end" or piece.type
end

---@param level perch.Level
---@param counts table<string, number> added to
---@return integer pieces
local function count_pairs(level, counts)
  local boxes, shapes, total = {}, {}, 0
  for index, piece in level:pieces() do
    boxes[index] = perch.level.bounds(piece)
    shapes[index] = shape_of(piece, boxes[index])
  end
  for index, box in ipairs(boxes) do
    local under, widest = "ground", 0
    for other, lower in ipairs(boxes) do
      local width = math.min(box.right, lower.right) - math.max(box.left, lower.left)
      if math.abs(lower.top - box.bottom) < REACH and width > widest then
        under, widest = shapes[other], width
      end
    end
    if shapes[index] ~= "Platform" then
      local pair = shapes[index] .. " on " .. under
      counts[pair], total = (counts[pair] or 0) + 1, total + 1
    end
  end
  return total
end

---The share of the movable pieces that each pair of a shape and the shape under it has.
---@param levels perch.Level[]
---@return table<string, number>
function style.of(levels)
  local shares, total = {}, 0
  for _, level in ipairs(levels) do
    total = total + count_pairs(level, shares)
  end
  for pair, count in pairs(shares) do
    shares[pair] = count / total
  end
  return shares
end

---The total variation between two styles: 0 if they are equal, and 1 if they have no pair in common.
---@param first table<string, number>
---@param second table<string, number>
---@return number
function style.distance(first, second)
  local common = {}
  for pair, share in pairs(first) do
    table.insert(common, math.min(share, second[pair] or 0))
  end
  table.sort(common) -- the same sum in every run
  local distance = 1
  for _, share in ipairs(common) do
    distance = distance - share
  end
  return distance
end

return style
