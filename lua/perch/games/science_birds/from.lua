---Levels that keep every piece of a user's and build on it, for `generate.levels { from = ... }`.
local levels = require "perch.level"
local measures = require "perch.measures"
local physics = require "perch.physics"
local progress = require "perch.progress"
local structure = require "perch.structure"
local workshop = require "perch.games.science_birds.workshop"

local from, outside = {}, workshop.outside

local FEWEST_ADDED = 4
local GROWING = { frame = 5, bridge = 3, graft = 4, add = 2, raise = 2, swap = 1, remove = 0.5, tidy = 2 }

---@param settings table
---@return perch.Workshop? shop
---@return string? cause
function from.open(settings)
  local base, rules = settings.from, settings.rules
  if settings.pigs and base:count { kind = "pig" } > settings.pigs[2] then
    return nil, ("it has more than %d pigs already"):format(settings.pigs[2])
  elseif not physics.stands(base, { robust = true, rules = rules }) then
    local stands, refusal = physics.stands(base, { rules = rules })
    local repaired = not stands and settings.game:repair(base, { seed = settings.seed })
    for _, change in ipairs(repaired and repaired.changes or {}) do
      repaired = change.action == "added" and repaired
    end
    if stands then
      progress.warn "the level only just stands, and so will the results; `perch repair` would mend that"
      settings.is_frail = true
    elseif repaired then
      base = repaired.level
    else
      return nil, refusal or "it falls as it is, and its pieces may not be moved; use `perch repair` first"
    end
  end
  return workshop.open(base, { locked = base, mix = GROWING, headroom = 5 }, settings)
end

---It grows upward rather than outward, by about half its size.
---@param shop perch.Workshop
---@param settings table
---@param chance perch.Random
---@return perch.Candidate
function from.make(shop, settings, chance)
  local base, ground = shop.base, levels.ground
  local wanted = math.floor(math.min(40, 8 + 0.4 * shop.size) * (0.8 + 0.6 * chance:uniform()))
  local height, blocks = measures.height(base), base:count { kind = "block" }
  local rise = math.max(0, math.min(1.5 + 2 * chance:uniform(), 9 - height))
  local occupants = shop.size - blocks
  local level, would_do = workshop.climb(shop, settings, chance, function(trial)
    local added, grounded = trial:count { kind = "block" } - blocks, 0
    if measures.size(trial) - blocks - added > occupants then
      return math.huge -- pigs come last, where they are sheltered and in range
    end
    for index = #base + 1, blocks > 0 and #trial or 0 do
      grounded = grounded + (levels.bounds(trial:get(index)).bottom < ground + 0.1 and 1 or 0)
    end
    local missing = outside(measures.height(trial) - height, rise, rise + 1)
    local value = 1.2 * outside(added, wanted, 1.3 * wanted) + 4 * missing + 2.5 * grounded
    return value + structure.mess(trial), added >= 0.7 * wanted and missing <= rise / 2
  end)
  local is_raised = rise < 0.5 or measures.height(level) > height + 0.2
  if not (would_do or is_raised and #level >= #base + FEWEST_ADDED) then
    return { level = base, fault = "found no firm place to build" }
  end
  local novel = levels.new()
  for index = #settings.from + 1, #level do
    novel:add(level:get(index))
  end
  return { level = level, novel = novel, new_pigs = chance:integer(1 + wanted // 16, 2 + wanted // 10) }
end

return from
