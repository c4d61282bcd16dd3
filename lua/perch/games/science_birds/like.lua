---Variations of a user's level, for `generate.levels { like = ... }`.
local levels = require "perch.level"
local measures = require "perch.measures"
local physics = require "perch.physics"
local progress = require "perch.progress"
local structure = require "perch.structure"
local workshop = require "perch.games.science_birds.workshop"

local like, outside = {}, workshop.outside

-- A piece is in place if one of its type is this near, in units and degrees.
local IN_PLACE, SAME_TURN = 0.1, 5
-- An attribute that numbers the level's own pieces while it is edited.
local ORIGINAL = "perchOriginal"
local LEEWAY, USUAL_KEPT = 0.08, { least = 0.5, most = 0.9 }

-- Nudges and repaints are left out, since they do not change how a level is built.
local VARYING = {
  swap = 5, frame = 3, raise = 2, graft = 2, tidy = 2, mirror = 1.5,
  add = 1, remove = 1, move = 1, widen = 1, bridge = 1,
}

---@class perch.Variations: perch.Workshop
---@field places table<string, perch.Piece[]> the pieces that a variation is measured against
---@field kept { least: integer, most: integer } how many of those it keeps in place

---@param piece perch.Piece
---@param was perch.Piece
---@return boolean
local function is_in_place(piece, was)
  return (piece.x - was.x) ^ 2 + (piece.y - was.y) ^ 2 <= IN_PLACE ^ 2
    and math.abs((piece.rotation - was.rotation + 90) % 180 - 90) <= SAME_TURN
end

---@param piece perch.Piece
---@param step? integer to a neighbouring band of height
---@return string
local function band_of(piece, step)
  return piece.type .. math.floor(piece.y) + (step or 0)
end

---@param level perch.Level
---@return table<string, perch.Piece[]> places its movable pieces, by type and height
local function places_of(level)
  local places = {}
  for index, piece in level:pieces() do
    if piece.kind ~= "platform" then
      piece.number = level:attribute(index, ORIGINAL)
      for step = -1, 1 do
        local band = band_of(piece, step)
        places[band] = places[band] or {}
        table.insert(places[band], piece)
      end
    end
  end
  return places
end

---@param level perch.Level
---@param places table<string, perch.Piece[]>
---@return integer in_place
---@return integer altered how many of those have another material, or lie a hair aside
local function count_in_place(level, places)
  local count, altered, taken, none = 0, 0, {}, {}
  for index, piece in level:pieces() do
    for _, was in ipairs(places[band_of(piece)] or none) do
      if not taken[was] and is_in_place(piece, was) then
        count, taken[was] = count + 1, true
        local number = level:attribute(index, ORIGINAL)
        if was.number and not number then
          return 0, 0 -- a twin in a piece's place would silently lack its extra attributes
        end
        local is_same = number == was.number and piece.material == was.material
        if not is_same or piece.x ~= was.x or piece.y ~= was.y then
          altered = altered + 1
        end
        break
      end
    end
  end
  return count, altered
end

---@param level perch.Level
---@param is_marked boolean
---@return perch.Level level
local function mark(level, is_marked)
  for index = 1, #level do
    level:set_attribute(index, ORIGINAL, is_marked and tostring(index) or nil)
  end
  return level
end

---@param repaired perch.Level
---@param source perch.Level
---@return perch.Level unmoved the repair without its props, and without the pieces that it put out of place
local function without_strays(repaired, source)
  local unmoved = repaired:copy()
  for index = #unmoved, 1, -1 do
    local number = tonumber(unmoved:attribute(index, ORIGINAL))
    if not number or not is_in_place(unmoved:get(index), source:get(number)) then
      unmoved:remove(index)
    end
  end
  return unmoved
end

---@param level perch.Level
---@return perch.Level terrain its platforms alone
local function terrain_of(level)
  local terrain = levels.new()
  for _, piece in level:pieces { kind = "platform" } do
    terrain:add(piece)
  end
  return terrain
end

---A level that does not stand robustly is repaired first, unless it stands and that would move too much.
---@param source perch.Level
---@param least_kept integer
---@param settings table
---@return perch.Level? base where the edits start
---@return perch.Level|string reference its pieces that count as in place, or why there is no base
local function choose_base(source, least_kept, settings)
  local repaired, cause = settings.game:repair(source, { seed = settings.seed })
  if repaired and #repaired.changes == 0 then
    return source, source
  end
  local unmoved = repaired and without_strays(repaired.level, source)
  local is_near = unmoved and measures.size(unmoved) > least_kept
  if not is_near and physics.stands(source, { rules = settings.rules }) then
    progress.warn "the level only just stands, and so may its variations; `perch repair` would mend that"
    settings.is_frail = true
    return source, source
  elseif not repaired then
    return nil, "it falls, and cannot be repaired: " .. cause
  end
  progress.warn("the level falls or nearly does, so variations start from a repair: " .. repaired.text)
  return repaired.level, is_near and unmoved or repaired.level
end

---@param settings table
---@return perch.Variations? shop
---@return string? cause
function like.open(settings)
  local source = mark(settings.like:copy(), true)
  local size, share = measures.size(source), 1 - settings.change
  local least, most = share - LEEWAY, share + LEEWAY
  if outside(share, USUAL_KEPT.least, USUAL_KEPT.most) < 1e-9 then
    least, most = math.max(least, USUAL_KEPT.least), math.min(most, USUAL_KEPT.most)
  end
  if size < 2 then
    return nil, "it has too few pieces to vary: a variation keeps some and changes others"
  end
  local kept = { least = math.ceil(least * size - 1e-9), most = math.floor(most * size + 1e-9) }
  kept.most = math.min(kept.most, size - 1)
  if kept.least > kept.most then
    kept.least = math.max(1, math.min(math.floor(share * size + 0.5), size - 1))
    kept.most = kept.least
  end
  local base, reference = choose_base(source, kept.least, settings)
  if not base then
    return nil, reference
  end
  local shop = workshop.open(base, { locked = terrain_of(source), mix = VARYING, headroom = 1.5 }, settings)
  kept.most = math.min(kept.most, measures.size(reference) - 1)
  kept.least = math.min(kept.least, kept.most)
  shop.places, shop.kept = places_of(reference), kept
  return shop
end

---It stays near the level's size and number of pigs, and about as many pieces are new as are gone.
---@param shop perch.Variations
---@param settings table
---@param chance perch.Random
---@return perch.Candidate
function like.make(shop, settings, chance)
  local pigs, kept = shop.base:count { kind = "pig" }, shop.kept
  local pig_range = settings.pigs or { math.max(math.min(pigs, 1), pigs - 1), pigs + 1 }
  local fewest_new = math.max(1, math.ceil(0.7 * (shop.size - kept.most)))
  local most_new = 1.4 * (shop.size - kept.least) + 3
  local level, would_do = workshop.climb(shop, settings, chance, function(trial)
    local in_place, altered = count_in_place(trial, shop.places)
    if in_place - altered < kept.least then
      return math.huge
    end
    local misses = outside(in_place, kept.least, kept.most)
      + outside(measures.size(trial) - in_place, fewest_new, most_new)
      + 3 * outside(trial:count { kind = "pig" }, 0, pig_range[2])
    local lost_pigs = settings.pigs and 0 or outside(trial:count { kind = "pig" }, pig_range[1], math.huge)
    return 1.5 * (misses + 3 * lost_pigs) + altered / 2 + structure.mess(trial), misses + lost_pigs == 0
  end)
  if not would_do then
    return { level = shop.base, fault = "could not be changed that much and still balance" }
  end
  return { level = mark(level, false) }
end

return like
