-- How much of a level comes back from its words. It is not a recipe itself.
local perch = require "perch"

local CLOSE = 0.05

local round_trip = {}

---@param first perch.Piece
---@param second perch.Piece
---@return number distance from a corner of one to the nearest corner of the other, at worst
local function corner_distance(first, second)
  local worst, others = 0, perch.level.outline(second)
  for _, corner in ipairs(perch.level.outline(first)) do
    local nearest = math.huge
    for _, other in ipairs(others) do
      nearest = math.min(nearest, math.sqrt((corner.x - other.x) ^ 2 + (corner.y - other.y) ^ 2))
    end
    worst = math.max(worst, nearest)
  end
  return worst
end

---How far any corner is from its place, when each piece is matched with the nearest of its type and material.
---@param source perch.Level
---@param back perch.Level
---@return number distance infinite if a piece has no match
function round_trip.error(source, back)
  local left, worst = {}, #source == #back and 0 or math.huge
  for _, piece in back:pieces() do
    table.insert(left, piece)
  end
  for _, piece in source:pieces() do
    local match, least = nil, math.huge
    for place, other in ipairs(left) do
      local distance = (other.x - piece.x) ^ 2 + (other.y - piece.y) ^ 2
      if other.type == piece.type and other.material == piece.material and distance < least then
        match, least = place, distance
      end
    end
    worst = math.max(worst, match and corner_distance(piece, table.remove(left, match)) or math.huge)
  end
  return worst
end

---Of the levels that stand, counts those that come back close, that still stand, and that do both.
---@param levels perch.Level[]
---@param codec perch.Codec
---@param settings? { rough?: boolean }
---@param stands? boolean[] of each level, if that is known
---@return { standing: integer, close: integer, stand: integer, kept: integer }
function round_trip.measure(levels, codec, settings, stands)
  local sources, backs = {}, {}
  for index, stood in ipairs(stands or assert(perch.physics.stands_all(levels))) do
    if stood then
      table.insert(sources, levels[index])
      table.insert(backs, (perch.sentence.decode((codec:encode(levels[index], settings)))))
    end
  end
  local counts = { standing = #sources, close = 0, stand = 0, kept = 0 }
  for index, still in ipairs(assert(perch.physics.stands_all(backs))) do
    local is_close = round_trip.error(sources[index], backs[index]) <= CLOSE
    counts.close = counts.close + (is_close and 1 or 0)
    counts.stand = counts.stand + (still and 1 or 0)
    counts.kept = counts.kept + (is_close and still and 1 or 0)
  end
  return counts
end

return round_trip
