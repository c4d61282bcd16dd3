---New levels from a model: sampled, checked, and kept only if they are fit to play.
local builder = require "perch.builder"
local measures = require "perch.measures"
local model = require "perch.model"
local options = require "perch.internal.options"
local physics = require "perch.physics"
local progress = require "perch.progress"
local random = require "perch.random"
local system = require "perch.system"

local generate = {}

local LARGEST_BATCH, LARGEST_SOLVED_BATCH, MOST_COMPARED = 128, 8, 1000
-- Failing to find a win takes as long as this many other rejections.
local COST_OF_UNSOLVED = 20

---@class perch.GenerateOptions
---@field model? perch.Model|string a model or its path; the shipped one by default
---@field count? integer 10 by default
---@field seed? integer 0 by default
---@field raw? boolean keep every sample unchecked, to measure the model itself; false by default
---@field guided? boolean true by default
---@field temperature? number above 0, words are sampled instead of taken greedily; 0 by default
---@field pigs? integer[] the least and the most; at least 1 by default
---@field forbidden? string[] blocks that may not appear, such as "wood RectBig", "Circle" or "ice"
---@field mask? fun(pieces: perch.Piece[], level: perch.Level): boolean see perch.Guide
---@field solvable? boolean keep only levels with a steady win, and give them a fitting number of birds
---@field unlike? perch.CopyIndex levels that no result may copy; the results are added to it
---@field seconds? number give up after this long
---@field patience? integer give up after this many rejections in a row; 500 by default
---@field progress? boolean show a bar; false by default

local RULES = {
  model = { "perch.Model|string" },
  count = { "integer", default = 10, min = 0, max = 100000 },
  seed = { "integer", default = 0 },
  raw = { "boolean", default = false },
  guided = { "boolean", default = true },
  temperature = { "number", default = 0, min = 0 },
  pigs = { "table" },
  forbidden = { "table" },
  mask = { "function" },
  solvable = { "boolean", default = false },
  unlike = { "perch.CopyIndex" },
  seconds = { "number", default = math.huge, min = 0 },
  patience = { "integer", default = 500, min = 1 },
  progress = { "boolean", default = false },
}

---@class perch.Generated
---@field levels perch.Level[] fewer than were asked for if there is a `shortfall`
---@field shots table[] with `solvable`, the winning shots of each level
---@field candidates integer how many samples it took
---@field rejected table<string, integer> how many were rejected, by reason
---@field shortfall? string why the request could not be met

---@class perch.Candidate
---@field level perch.Level
---@field fault? string
---@field shots? table[]

---Candidate i depends only on the seed and i, so the size of a batch changes nothing.
---@param settings table
---@param first integer
---@param count integer
---@return perch.Candidate[]
local function sample(settings, first, count)
  local pigs = settings.pigs or { not settings.raw and 1 or nil }
  local levels = settings.model:decode(settings.model:latents(count, settings.seed, first), {
    seed = settings.seed,
    guided = settings.guided,
    temperature = settings.temperature,
    min_pigs = settings.guided and pigs[1] or nil,
    max_pigs = pigs[2],
    forbidden = settings.forbidden,
    mask = settings.mask,
  })
  local candidates = {}
  for index, level in ipairs(levels) do
    candidates[index] = { level = level }
  end
  return candidates
end

---Makes up for missing pigs where there is room, and says what is still wrong.
---@param level perch.Level
---@param settings table
---@param number integer of the candidate
---@return string? fault
local function complete(level, settings, number)
  if level:count { kind = "block" } == 0 then
    return "had no blocks"
  end
  local missing = math.max(1, settings.pigs and settings.pigs[1] or 1) - level:count { kind = "pig" }
  if missing > 0 then
    local wanted = { pigs = missing, tnt = 0, seed = random.new(settings.seed, -number):seed() }
    if settings.mask or missing > 100 or not builder.add_pigs(level, wanted) then
      return "had too few pigs"
    end
    builder.give_birds(level)
  end
end

---@param candidates perch.Candidate[]
---@return perch.Candidate[] sound those with no fault so far
---@return perch.Level[] levels theirs
local function survivors(candidates)
  local sound, levels = {}, {}
  for _, candidate in ipairs(candidates) do
    if not candidate.fault then
      sound[#sound + 1] = candidate
      levels[#sound] = candidate.level
    end
  end
  return sound, levels
end

---Finds each candidate's first fault, from the cheapest test to the dearest.
---@param candidates perch.Candidate[]
---@param settings table
---@param first integer
local function examine(candidates, settings, first)
  for index, candidate in ipairs(candidates) do
    candidate.fault = complete(candidate.level, settings, first + index - 1)
      or settings.unlike:find(candidate.level) and "copied another"
  end
  local sound, levels = survivors(candidates)
  for index, stands in ipairs(physics.stands_all(levels, { robust = true })) do
    sound[index].fault = not stands and "fell or nearly fell" or nil
  end
  if settings.solvable then
    sound, levels = survivors(candidates)
    for index, win in ipairs(require("perch.play").make_solvable(levels)) do
      sound[index].fault = not win and "were not solved" or not win.steady and "were won only by luck" or nil
      sound[index].level, sound[index].shots = win and win.level, win and win.shots
    end
  end
end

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
---@param level perch.Level
---@param kept perch.Level[]
---@param index perch.CopyIndex
---@return boolean
local function is_repeat(level, kept, index)
  for earlier = math.max(1, #kept - MOST_COMPARED), #kept do
    if measures.is_copy(kept[earlier], level) then
      return true
    end
  end
  return index:find(level) ~= nil
end

---@param result perch.Generated
---@param candidate perch.Candidate
---@param settings table
---@return integer cost how much patience it used; 0 if it was kept
local function consider(result, candidate, settings)
  result.candidates = result.candidates + 1
  local fault = candidate.fault
    or not settings.raw and is_repeat(candidate.level, result.levels, settings.unlike) and "copied another"
  if fault then
    result.rejected[fault] = (result.rejected[fault] or 0) + 1
    return fault == "were not solved" and COST_OF_UNSOLVED or 1
  end
  if not settings.raw then
    settings.unlike:add(candidate.level)
  end
  result.levels[#result.levels + 1] = candidate.level
  result.shots[#result.levels] = candidate.shots
  return 0
end

---Enough candidates for the levels still wanted, at the rate so far.
---@param result perch.Generated
---@param settings table
---@return integer
local function batch_size(result, settings)
  local wanted = (settings.count - #result.levels) * (result.candidates + 1) // (#result.levels + 1)
  return math.min(wanted, settings.solvable and LARGEST_SOLVED_BATCH or LARGEST_BATCH)
end

---Samples a model until it has enough levels that stand, have pigs and birds, and do not copy each other.
---@param settings? perch.GenerateOptions
---@return perch.Generated
function generate.levels(settings)
  settings = options.resolve(settings, RULES)
  if settings.raw and settings.solvable then
    error("'raw' keeps every sample, so it cannot go with 'solvable'", 2)
  end
  settings.model = model.resolve(settings.model)
  settings.unlike = settings.unlike or measures.index()
  local result = { levels = {}, shots = {}, candidates = 0, rejected = {} }
  local deadline, strain = system.clock() + settings.seconds, 0
  local bar <close> =
    progress.new { label = "generating", total = settings.count, quiet = not settings.progress }
  while #result.levels < settings.count and not result.shortfall do
    local first = result.candidates + 1
    local candidates = sample(settings, first, batch_size(result, settings))
    if not settings.raw then
      examine(candidates, settings, first)
    end
    for _, candidate in ipairs(candidates) do
      if #result.levels < settings.count and strain < settings.patience then
        local cost = consider(result, candidate, settings)
        strain = cost > 0 and strain + cost or 0
      end
    end
    bar:update(#result.levels)
    if strain >= settings.patience then
      result.shortfall = "too many candidates in a row were rejected"
    elseif #result.levels < settings.count and system.clock() > deadline then
      result.shortfall = "the time ran out"
    end
  end
  bar:finish()
  return result
end

return generate
