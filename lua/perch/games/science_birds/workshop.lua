---Editing a user's level toward an aim, which variations and extensions share.
local builder = require "perch.builder"
local levels = require "perch.level"
local measures = require "perch.measures"
local structure = require "perch.structure"

local workshop = {}

local MOST_EDITS, DONORS = 1500, 6
local PLATFORMS = { kind = "platform" }
local YARD, NARROWEST_PLOT = 0.5, 3.5

---What all the candidates of one request share.
---@class perch.Workshop
---@field base perch.Level where the edits start
---@field size integer its movable pieces
---@field edits perch.Edits
---@field names string[] of the edits in use
---@field weights number[] theirs

---Edits stay on the level's own plot, or else they would put up new buildings beside it.
---@param base perch.Level
---@param headroom number
---@return { left: number, right: number, top: number }
local function plot_of(base, headroom)
  local field, box = structure.field(base), base:bounds()
  if not box then
    return { left = 0, right = 6, top = field.top }
  end
  local yard = math.max(YARD, (NARROWEST_PLOT - box.width) / 2)
  return {
    left = math.min(box.left, math.max(box.left - yard, field.left)),
    right = math.max(box.right, math.min(box.right + yard, field.right)),
    top = math.max(box.top, math.min(box.top + headroom, field.top), levels.ground + 1),
  }
end

---@param base perch.Level
---@param plan { locked: perch.Level, mix: table<string, number>, headroom: number } `mix` weighs the edits
---@param settings table
---@return perch.Workshop
function workshop.open(base, plan, settings)
  local size, limits, mix = measures.size(base), plot_of(base, plan.headroom), plan.mix
  limits.locked, limits.rules, limits.max_pieces = plan.locked, settings.rules, 2 * size + 40
  local shop = { base = base, size = size, edits = structure.edits(limits), names = {}, weights = {} }
  for name in pairs(mix) do
    table.insert(shop.names, name)
  end
  table.sort(shop.names)
  for index, name in ipairs(shop.names) do
    shop.weights[index] = mix[name]
  end
  return shop
end

---Parts to graft come from the level itself, and from the user's model or else the builder.
---@param shop perch.Workshop
---@param settings table
---@param chance perch.Random
---@return perch.Level[]
local function draw_donors(shop, settings, chance)
  local donors
  if settings.model then
    local zs = {}
    for index = 1, DONORS do
      zs[index] = chance:normals(settings.model.latent_size)
    end
    donors = settings.model:decode(zs)
  else
    donors = assert(builder.build_all(DONORS, { seed = chance:seed(), verify = false, tnt = 0 }))
  end
  table.insert(donors, shop.base:copy())
  for _, donor in ipairs(donors) do
    for index = #donor, 1, -1 do
      if donor:get(index).kind == "pig" then
        donor:remove(index)
      end
    end
  end
  table.insert(donors, donors[#donors])
  return donors
end

---Hill climbing: an edit stays if the level then scores lower, or nearly as low.
---@param shop perch.Workshop
---@param settings table
---@param chance perch.Random
---@param score fun(level: perch.Level): number, boolean? also says whether the level would do
---@return perch.Level level
---@return boolean? would_do
function workshop.climb(shop, settings, chance, score)
  local donors, level = draw_donors(shop, settings, chance), shop.base
  local lowest, is_done = score(level)
  local platforms = level:count(PLATFORMS)
  local edits_left = MOST_EDITS + 2 * shop.size
  while edits_left > 0 do
    local trial, edit = level:copy(), shop.edits[chance:pick(shop.names, shop.weights)]
    if edit(trial, chance, (chance:pick(donors))) and trial:count(PLATFORMS) == platforms then
      local value, would_do = score(trial)
      if value < lowest + 0.3 and (would_do or not is_done) then
        level, lowest, is_done = trial, value, would_do
      end
    end
    edits_left = edits_left - (is_done and 3 or 1) -- polishing for long would make all the results alike
  end
  return level, is_done
end

---@param value number
---@param least number
---@param most number
---@return number distance 0 within the range
function workshop.outside(value, least, most)
  return math.max(0, least - value, value - most)
end

return workshop
