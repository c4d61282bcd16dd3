---New levels of any game: proposed, examined, and kept only if they are fit to play.
local options = require "perch.internal.options"
local progress = require "perch.progress"
local request = require "perch.internal.generation"
local system = require "perch.system"

local generate = {}

local LARGEST_BATCH, LARGEST_PROVED_BATCH, LARGEST_EDITED_BATCH = 128, 48, 8
local MOST_COMPARED = 1000

---@class perch.GenerateOptions
---@field game? string|table as for `games.load`; the model's, or else Science Birds
---@field rules? string|table a rule set of Science Birds
---@field model? perch.Model|perch.ModelInterface|string a model or its path; the game's own by default
---@field count? integer 10 by default, and 1 for an outline
---@field seed? integer 0 by default
---@field raw? boolean keep every sample unchecked, to measure the model itself; false by default
---@field like? perch.Level|any a level or its path, to make variations of
---@field change? number the share of that level that a variation changes; 0.3 by default
---@field from? perch.Level|any a level or its path, to keep exactly and build on
---@field outline? string|string[] a shape to build: the path of text art or a PNG, or rows of text art
---@field height? number of that shape, in units; by default it suits the shape's detail
---@field size? { width: integer, height: integer } of a tile level; like the examples' by default
---@field birds? string|string[] the birds of every level, such as "red,black"; by default they suit it
---@field guided? boolean true by default
---@field temperature? number above 0, words are sampled, not taken greedily; the model's own, or 0
---@field pigs? integer[] the least and the most; at least 1 by default
---@field forbidden? string[] blocks that may not appear, such as "wood RectBig", "Circle" or "ice"
---@field mask? fun(pieces: perch.Piece[], level: perch.Level): boolean see perch.Guide
---@field solvable? boolean keep only levels with a steady win, and give them a fitting number of birds
---@field difficulty? string|number|number[] for a pack: "easy,hard", or shares of plays that win
---@field unlike? perch.CopyIndex levels that no result may copy; the results are added to it
---@field seconds? number give up after this long
---@field patience? integer give up after this many rejections in a row; 500 by default
---@field progress? boolean show a bar; false by default

---@class perch.Generated
---@field levels any[] fewer than were asked for if there is a `shortfall`
---@field game perch.GameInterface whose levels they are
---@field shots table[] with `solvable`, the winning shots of each level
---@field shares? number[] with `difficulty`, the share of noisy plays that win each level
---@field notes table<integer, string> what there is to say of a level, such as how well it fills an outline
---@field candidates integer how many samples it took
---@field rejected table<string, integer> how many were rejected, by reason
---@field shortfall? string why the request could not be met

---What a game's `propose` gives. Candidate i must depend only on the settings and i.
---@class perch.Candidate
---@field level any
---@field fault? string why it is rejected, to follow a count: "fell or nearly fell"
---@field cost? integer how much patience its rejection uses; 1 by default
---@field novel? any the part of it that may not copy that of another result; the whole level by default
---@field note? string
---@field new_pigs? integer how many pigs Science Birds is still to add
---@field shots? table[]

---"3 fell or nearly fell, 1 copied another", or nil if nothing was rejected.
---@param result perch.Generated
---@return string?
function generate.describe_rejections(result)
  local reasons, counts = {}, result.rejected
  for reason in pairs(counts) do
    reasons[#reasons + 1] = reason
  end
  table.sort(reasons, function(a, b)
    return counts[a] > counts[b] or (counts[a] == counts[b] and a < b)
  end)
  for index, reason in ipairs(reasons) do
    reasons[index] = counts[reason] .. " " .. reason
  end
  return reasons[1] and table.concat(reasons, ", ")
end

---The index finds a level that is mostly part of an earlier one. The other way round needs pairs.
---@param level any
---@param kept any[]
---@param settings table
---@return boolean
local function is_repeat(level, kept, settings)
  local game, index = settings.game, settings.unlike
  for earlier = math.max(1, #kept - MOST_COMPARED), #kept do
    if game:is_copy(kept[earlier], level) or not index and game:is_copy(level, kept[earlier]) then
      return true
    end
  end
  return index ~= nil and index:find(level) ~= nil
end

---@param result perch.Generated
---@param kept any[] the novel part of each of its levels
---@param candidate perch.Candidate
---@param settings table
---@return integer cost how much patience it used; 0 if it was kept
local function consider(result, kept, candidate, settings)
  result.candidates = result.candidates + 1
  local fault, novel = candidate.fault, candidate.novel or candidate.level
  if not fault and not settings.raw and is_repeat(novel, kept, settings) then
    fault = "copied another"
  end
  if fault then
    result.rejected[fault] = (result.rejected[fault] or 0) + 1
    return candidate.cost or 1
  end
  if settings.unlike and not settings.raw then
    settings.unlike:add(novel)
  end
  local place = #kept + 1
  kept[place], result.levels[place] = novel, candidate.level
  result.shots[place], result.notes[place] = candidate.shots, candidate.note
  return 0
end

---Enough candidates for the levels still wanted, at the rate so far.
---@param result perch.Generated
---@param settings table
---@return integer
local function batch_size(result, settings)
  local wanted = (settings.count - #result.levels) * (result.candidates + 1) // (#result.levels + 1)
  if settings.outline then
    return 1
  end
  if settings.like or settings.from then
    return math.min(wanted, LARGEST_EDITED_BATCH)
  end
  return math.min(wanted, settings.solvable and LARGEST_PROVED_BATCH or LARGEST_BATCH)
end

---Adds levels to a result until it has `settings.count`, or a shortfall.
---@param result perch.Generated
---@param kept any[] the novel part of each of its levels
---@param settings table
---@param bar? perch.Progress
local function fill(result, kept, settings, bar)
  local game, strain = settings.game, 0
  while #kept < settings.count and not result.shortfall do
    local first = result.candidates + 1
    local candidates, cause = game:propose(settings, first, batch_size(result, settings))
    if not candidates or #candidates == 0 then
      result.shortfall = cause or "the game proposed no more levels"
      return
    elseif not settings.raw then
      game:examine(candidates, settings, first)
    end
    for _, candidate in ipairs(candidates) do
      if #kept < settings.count and strain < settings.patience then
        local cost = consider(result, kept, candidate, settings)
        strain = cost > 0 and strain + cost or 0
      end
    end
    if bar then
      bar:update(#kept)
    end
    if strain >= settings.patience then
      result.shortfall = "too many candidates in a row were rejected"
    elseif #kept < settings.count and system.clock() > settings.deadline then
      result.shortfall = "the time ran out"
    end
  end
end

---A pack chooses among sound levels, and proves its own wins.
---@param result perch.Generated
---@param settings table
local function fill_pack(result, settings)
  local pack, kept = require "perch.play.pack", {}
  local targets, own = pack.targets(settings.difficulty, settings.count), settings.like or settings.from
  settings.solvable = false
  local made, shortfall = pack.make(targets, {
    draw = function(count)
      local before = #kept
      settings.count = before + count
      fill(result, kept, settings)
      return table.move(result.levels, before + 1, #kept, 1, {})
    end,
    seed = settings.seed,
    rules = settings.rules,
    birds = settings.birds,
    fixed = (own or settings.outline) ~= nil,
    forbidden = settings.forbidden,
    pigs = settings.pigs,
    progress = settings.progress,
    seconds = settings.seconds,
  })
  result.levels, result.shots, result.shares, result.notes = made.levels, made.shots, made.shares, {}
  result.shortfall = shortfall and (result.shortfall or shortfall)
  for index, share in ipairs(made.shares) do
    result.notes[index] = ("%.0f%% of noisy plays win"):format(100 * share)
  end
end

---Makes levels that pass their game's checks and do not copy each other. In Science Birds they stand, and
---have pigs and birds. They come from a model, or from the level or outline that is given.
---@param settings? perch.GenerateOptions
---@return perch.Generated
function generate.levels(settings)
  settings = request.complete(options.resolve(settings, request.rules))
  settings.deadline = system.clock() + settings.seconds
  local result = { levels = {}, game = settings.game, shots = {}, notes = {}, candidates = 0, rejected = {} }
  if settings.difficulty then
    fill_pack(result, settings)
    return result
  end
  local bar <close> =
    progress.new { label = "generating", total = settings.count, quiet = not settings.progress }
  fill(result, {}, settings, bar)
  bar:finish()
  return result
end

return generate
