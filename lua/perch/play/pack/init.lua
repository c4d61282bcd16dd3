---Packs of levels at chosen difficulties, each with a win. Difficulty is what `play.win_share` measures.
---Many levels get a few rough plays, and only those that stay near a wanted share get many fine ones.
local entrant = require "perch.play.pack.entrant"
local play = require "perch.play"
local progress = require "perch.progress"
local random = require "perch.random"
local rule_sets = require "perch.internal.rules"
local spread = require "perch.workers.spread"
local system = require "perch.system"

local pack = { targets = require "perch.play.pack.targets" }

local ROUGH_PLAYS, PLAYS_A_TRIAL, TRIALS_A_ROUND, FINE_PLAYS = 12, 8, 3, 96

-- How far a share may lie from its target. It grows with each round, so that the work comes to an end.
local NEAR, WIDENING, FURTHEST = 0.04, 0.005, 0.2
local LATE = 0.08 -- a tolerance from which a win need not be steady
local MOST_ROUNDS = 60
local FEWEST_DRAWN = 4 -- in a round: the last open places are those that few levels suit

---@class perch.PackOptions
---@field draw fun(count: integer): perch.Level[] new levels that stand; fewer once there are no more
---@field seed? integer
---@field rules? perch.RuleSet
---@field birds? string[] of every level
---@field fixed? boolean no piece may be added or removed
---@field pigs? integer[] the least and the most
---@field progress? boolean
---@field seconds? number

---A place in the pack, with the best that it has so far.
---@class perch.PackPlace
---@field target number
---@field entrant? perch.Entrant
---@field birds? integer
---@field share? number
---@field miss? number from the target, less what is still uncertain
---@field is_filled? boolean

---@class perch.Packing
---@field settings perch.PackOptions
---@field places perch.PackPlace[]
---@field entrants perch.Entrant[]
---@field seeds perch.Random
---@field tolerance number
---@field is_dry? boolean

---@param work perch.Packing
---@param entrants perch.Entrant[]
---@param rough boolean
local function play_more(work, entrants, rough)
  local trials, owners = {}, {}
  for _, each in ipairs(entrants) do
    for _ = 1, rough and 1 or TRIALS_A_ROUND do
      local trial = { level = each.level, rules = work.settings.rules, seed = work.seeds:seed() }
      trial.rough, trial.plays = rough, rough and ROUGH_PLAYS or PLAYS_A_TRIAL
      trials[#trials + 1], owners[#owners + 1] = trial, each
    end
  end
  for index, result in ipairs(spread.map("perch.play.trial", trials)) do
    entrant.record(owners[index], trials[index], result)
  end
end

---@param work perch.Packing
---@param target number
---@param subject perch.Entrant
---@return table? offer with the number of birds that brings it nearest; nil if none can win
local function offer_of(work, target, subject)
  local best
  local fewest, most = entrant.bird_range(subject, target, work.settings)
  for birds = fewest, most do
    local share, deviation = entrant.share(subject, birds)
    local miss = math.abs(share - target)
    local cost = miss ^ 2 + deviation ^ 2 -- the expected square of its true miss
    if subject.fine.plays < FINE_PLAYS then
      miss = miss - deviation / 2
    end
    if miss > work.tolerance then
      cost = cost + 1
    end
    local win = subject.wins[birds]
    local may_win = win == nil or win and (win.steady or work.tolerance >= LATE)
    if may_win and (not best or cost < best.cost) then
      best = { entrant = subject, birds = birds, share = share, miss = miss, cost = cost }
    end
  end
  return best
end

---Gives each open place the best entrant of a family that has no place yet, the best matches first.
---@param work perch.Packing
---@return perch.PackPlace[] open
local function assign(work)
  local open, offers, taken = {}, {}, {}
  for _, place in ipairs(work.places) do
    if place.is_filled then
      taken[place.entrant.family] = true
    else
      open[#open + 1], place.entrant = place, nil
    end
  end
  for _, subject in ipairs(work.entrants) do
    for _, place in ipairs(open) do
      local offer = not taken[subject.family] and offer_of(work, place.target, subject)
      if offer then
        offer.place, offer.number = place, #offers + 1
        offers[#offers + 1] = offer
      end
    end
  end
  table.sort(offers, function(a, b)
    return a.cost < b.cost or a.cost == b.cost and a.number < b.number
  end)
  for _, offer in ipairs(offers) do
    local place = offer.place
    if not place.entrant and not taken[offer.entrant.family] then
      place.entrant, place.birds = offer.entrant, offer.birds
      place.share, place.miss = offer.share, offer.miss
      taken[offer.entrant.family] = true
    end
  end
  return open
end

---@param work perch.Packing
---@param places perch.PackPlace[]
local function look_for_wins(work, places)
  local levels = {}
  for index, place in ipairs(places) do
    levels[index] = place.entrant.level:copy()
    levels[index]:set_birds(table.move(levels[index]:birds(), 1, place.birds, 1, {}))
  end
  local settings = { keep_birds = true, attempts = 2, rules = work.settings.rules, seed = work.seeds:seed() }
  for index, win in ipairs(play.make_solvable(levels, settings)) do
    places[index].entrant.wins[places[index].birds] = win
  end
end

---For the places that nothing suits, new levels, and a relative of each one's nearest with other pigs.
---@param work perch.Packing
---@param places perch.PackPlace[]
local function add_entrants(work, places)
  local settings, added = work.settings, {}
  for _, place in ipairs(places) do
    if place.entrant and not settings.fixed and not place.entrant.was_eased then
      place.entrant.was_eased = place.target > place.share -- only added pigs fall differently each time
      added[#added + 1] = entrant.vary(place.entrant, place.target - place.share, settings, work.seeds:seed())
    end
  end
  if #places > 0 and not work.is_dry then
    local count = math.max(#places, FEWEST_DRAWN)
    local levels = settings.draw(count)
    work.is_dry = #levels < count
    for index, level in ipairs(levels) do
      local new, place = entrant.new(level, settings), places[(index - 1) % #places + 1]
      -- Most new levels are easy, so one that is drawn for a hard place gets more pigs at once.
      local harden = place.target < entrant.HARD_BELOW and not settings.fixed
      added[#added + 1] = harden and entrant.vary(new, place.target - 1, settings, work.seeds:seed()) or new
    end
  end
  play_more(work, added, true)
  table.move(added, 1, #added, #work.entrants + 1, work.entrants)
end

---Takes each open place one step further.
---@param work perch.Packing
---@return integer filled how many places are, now
local function advance(work)
  local open, unsuited, unproved, uncertain = assign(work), {}, {}, {}
  local filled = #work.places - #open
  for _, place in ipairs(open) do
    local subject = place.entrant
    if not subject or place.miss > work.tolerance then
      unsuited[#unsuited + 1] = place
    elseif subject.fine.plays > 0 and not subject.wins[place.birds] then
      unproved[#unproved + 1] = place
    elseif subject.fine.plays < FINE_PLAYS then
      uncertain[#uncertain + 1] = subject
    else
      place.is_filled, filled = true, filled + 1
    end
  end
  add_entrants(work, unsuited)
  look_for_wins(work, unproved)
  play_more(work, uncertain, false)
  return filled
end

---The measured shares decide the order, in place of the targets that they nearly met.
---@param places perch.PackPlace[]
---@return { levels: perch.Level[], shots: perch.Shot[][], shares: number[] }
local function gather(places)
  local filled, by_target, by_share = {}, {}, {}
  for _, place in ipairs(places) do
    if place.is_filled then
      filled[#filled + 1] = place
      by_target[#filled], by_share[#filled] = #filled, #filled
    end
  end
  for key, order in pairs { target = by_target, share = by_share } do
    table.sort(order, function(a, b)
      return filled[a][key] > filled[b][key] or filled[a][key] == filled[b][key] and a < b
    end)
  end
  local made = { levels = {}, shots = {}, shares = {} }
  for rank, index in ipairs(by_target) do
    local place = filled[by_share[rank]]
    local win = place.entrant.wins[place.birds]
    made.levels[index], made.shots[index], made.shares[index] = win.level, win.shots, place.share
  end
  return made
end

---@param targets number[] the share of plays that should win each level
---@param settings perch.PackOptions
---@return { levels: perch.Level[], shots: perch.Shot[][], shares: number[] } made
---@return string? shortfall why some places are empty
function pack.make(targets, settings)
  local work = { settings = { rules = rule_sets.resolve(settings.rules) }, places = {}, entrants = {} }
  setmetatable(work.settings, { __index = settings })
  work.seeds = random.new(settings.seed or 0)
  for index, target in ipairs(targets) do
    work.places[index] = { target = target }
  end
  local deadline = system.clock() + (settings.seconds or math.huge)
  local bar <close> = progress.new { label = "playing", total = #targets, quiet = not settings.progress }
  for round = 1, MOST_ROUNDS do
    work.tolerance = math.min(NEAR + WIDENING * round, FURTHEST)
    local filled = advance(work)
    bar:update(filled)
    if filled == #targets then
      bar:finish()
      return gather(work.places)
    elseif system.clock() > deadline then
      return gather(work.places), "the time ran out"
    end
  end
  local missing = {}
  for _, place in ipairs(work.places) do
    if not place.is_filled then
      missing[#missing + 1] = ("%.2f"):format(place.target)
    end
  end
  local message = "no level with a win came near these shares of plays that win: %s"
  return gather(work.places), message:format(table.concat(missing, ", "))
end

return pack
