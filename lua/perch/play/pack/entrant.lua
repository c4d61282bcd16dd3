---A level that may get a place in a pack, and what its plays have shown. A play with many birds also tells
---how it would have ended with fewer, so one entrant stands for each number of birds.
local builder = require "perch.builder"
local core_physics = require "perch.core.physics"
local physics = require "perch.physics"

local entrant = { HARD_BELOW = 0.5 }

-- A hard level never gets fewer birds than an easy one, so its structure must make it hard. Only where the
-- pieces may not change do the birds have to do more.
local EASY_BIRDS, HARD_BIRDS, ANY_BIRDS = { 3, 4 }, { 4, 5 }, { 1, 6 }

local MOST_PIGS = 20

---@class perch.Tally
---@field plays integer
---@field birds_used integer[] of each win

---@class perch.Entrant
---@field level perch.Level with as many birds as it could be given
---@field family table shared with the levels that were made from it, of which a pack takes only one
---@field rough perch.Tally
---@field fine perch.Tally
---@field survivals table<integer, integer> how often the pig of each index outlived a play
---@field was_eased? boolean an easier relative has been made
---@field wins table<integer, perch.Win|false> by the number of birds, once a win has been looked for

---@param level perch.Level
---@param settings perch.PackOptions
---@param family? table
---@return perch.Entrant
function entrant.new(level, settings, family)
  level = level:copy()
  if settings.birds then
    level:set_birds(settings.birds)
  else
    builder.give_birds(level, (settings.fixed and ANY_BIRDS or HARD_BIRDS)[2], { rules = settings.rules })
    local birds = level:birds()
    for index, place in ipairs(core_physics.bird_places(level)) do
      if place.lost then
        level:set_birds(table.move(birds, 1, index - 1, 1, {}))
        break
      end
    end
  end
  local made = { level = level, family = family or {}, survivals = {}, wins = {} }
  made.rough, made.fine = { plays = 0, birds_used = {} }, { plays = 0, birds_used = {} }
  return made
end

---@param subject perch.Entrant
---@param target number
---@param settings perch.PackOptions
---@return integer fewest
---@return integer most birds that it may have at this place in the pack
function entrant.bird_range(subject, target, settings)
  local all, range = #subject.level:birds(), target < entrant.HARD_BELOW and HARD_BIRDS or EASY_BIRDS
  if settings.birds then
    return all, all
  elseif settings.fixed then
    range = ANY_BIRDS
  end
  return math.min(range[1], all), math.min(range[2], all)
end

---@param subject perch.Entrant
---@param trial perch.Trial
---@param result table
function entrant.record(subject, trial, result)
  local tally = trial.rough and subject.rough or subject.fine
  tally.plays = tally.plays + trial.plays
  table.move(result.birds_used, 1, #result.birds_used, #tally.birds_used + 1, tally.birds_used)
  for _, index in ipairs(result.survivors) do
    subject.survivals[index] = (subject.survivals[index] or 0) + 1
  end
end

---Rough plays count only until the fine ones outnumber them.
---@param subject perch.Entrant
---@param birds integer
---@return number share of plays that win with so many birds
---@return number deviation its standard error
function entrant.share(subject, birds)
  local tallies, plays, wins = { subject.fine }, 0, 0
  if subject.fine.plays <= subject.rough.plays then
    tallies[2] = subject.rough
  end
  for _, tally in ipairs(tallies) do
    plays = plays + tally.plays
    for _, used in ipairs(tally.birds_used) do
      wins = wins + (used <= birds and 1 or 0)
    end
  end
  local smoothed = (wins + 1) / (plays + 2) -- no run of wins makes a share certain
  return wins / plays, math.sqrt(smoothed * (1 - smoothed) / plays)
end

---@param level perch.Level changed in place
---@param survivals table<integer, integer>
---@param count integer
local function remove_safest_pigs(level, survivals, count)
  local pigs = {}
  for index in level:pieces { kind = "pig" } do
    pigs[#pigs + 1] = index
  end
  table.sort(pigs, function(a, b)
    local a_lives, b_lives = survivals[a] or 0, survivals[b] or 0
    return a_lives > b_lives or a_lives == b_lives and a < b
  end)
  local doomed = table.move(pigs, 1, count, 1, {})
  table.sort(doomed)
  for place = #doomed, 1, -1 do
    level:remove(doomed[place])
  end
end

---A relative that is easier, without its safest pigs, or harder, with more pigs under cover.
---@param parent perch.Entrant
---@param change number in the share of plays that should win
---@param settings perch.PackOptions
---@param seed integer
---@return perch.Entrant? child nil if the pigs cannot change so, or the level would not stand
function entrant.vary(parent, change, settings, seed)
  local level, range = parent.level:copy(), settings.pigs or {}
  local pigs = level:count { kind = "pig" }
  local room = change > 0 and pigs - math.max(range[1] or 1, 1) or (range[2] or MOST_PIGS) - pigs
  local count = math.min(math.ceil(math.abs(change) * math.max(pigs, 3) * 0.6), room)
  if count < 1 then
    return nil
  elseif change > 0 then
    remove_safest_pigs(level, parent.survivals, count)
  elseif not builder.add_pigs(level, { pigs = count, shelter = 2, seed = seed, rules = settings.rules }) then
    return nil
  end
  if physics.stands(level, { robust = true, rules = settings.rules }) then
    return entrant.new(level, settings, parent.family)
  end
end

return entrant
