---Gives levels their fitness and penalties, and works out neither twice for the same level.
local serial = require "perch.internal.serial"

local judge = {}

-- Verdicts are kept in two lots of this size, so that memory stays flat however long the search.
local LOT = 4096

---@class perch.evolve.Verdict
---@field level perch.Level
---@field fitness number
---@field penalty? number nil until it is asked for

---@class perch.evolve.Judge
---@field fitness perch.Fitness
---@field penalties perch.Fitness[]
local Judge = {}
Judge.__index = Judge

---@param fitness perch.Fitness
---@param penalties perch.Fitness[]
---@return perch.evolve.Judge
function judge.new(fitness, penalties)
  return setmetatable({ fitness = fitness, penalties = penalties, recent = {}, older = {}, size = 0 }, Judge)
end

---@param verdicts perch.evolve.Verdict[]
---@return perch.Level[]
local function levels_of(verdicts)
  local levels = {}
  for index, verdict in ipairs(verdicts) do
    levels[index] = verdict.level:copy() -- a script may change what it is given
  end
  return levels
end

---Equal levels share one verdict.
---@param levels perch.Level[]
---@param generation integer
---@return perch.evolve.Verdict[]
function Judge:score(levels, generation)
  if self.size > LOT then
    self.recent, self.older, self.size = {}, self.recent, 0
  end
  local verdicts, unknown = {}, {}
  for index, level in ipairs(levels) do
    local key = serial.pack(level)
    if not self.recent[key] then
      self.recent[key], self.size = self.older[key] or { level = level }, self.size + 1
      unknown[#unknown + 1] = not self.older[key] and self.recent[key] or nil
    end
    verdicts[index] = self.recent[key]
  end
  for index, value in ipairs(self.fitness:evaluate(levels_of(unknown), { generation = generation })) do
    unknown[index].fitness = value
  end
  return verdicts
end

---Fills in the penalty of each verdict: that of the first script to give more than 0.
---@param verdicts perch.evolve.Verdict[]
---@param generation integer
function Judge:penalise(verdicts, generation)
  local pending = {}
  for _, verdict in ipairs(verdicts) do
    pending[#pending + 1] = not verdict.penalty and verdict or nil
    verdict.penalty = verdict.penalty or 0
  end
  for _, penalty in ipairs(self.penalties) do
    local sound = {}
    for index, value in ipairs(penalty:evaluate(levels_of(pending), { generation = generation })) do
      pending[index].penalty = math.max(value, 0)
      sound[#sound + 1] = value <= 0 and pending[index] or nil
    end
    pending = sound
  end
end

---Penalties are dear, and only the best levels matter. So this goes down the ranking until `wanted` sound
---levels are found, and leaves the rest unexamined.
---@param verdicts perch.evolve.Verdict[]
---@param wanted integer
---@param generation integer
---@return integer[] examined places in `verdicts`, best first
function Judge:examine(verdicts, wanted, generation)
  local ranking, examined = {}, {}
  for index = 1, #verdicts do
    ranking[index] = index
  end
  table.sort(ranking, function(a, b)
    return verdicts[a].fitness < verdicts[b].fitness or (verdicts[a].fitness == verdicts[b].fitness and a < b)
  end)
  while wanted > 0 and #examined < #ranking do
    local batch = {}
    for _ = 1, math.min(wanted, #ranking - #examined) do
      examined[#examined + 1] = ranking[#examined + 1]
      batch[#batch + 1] = verdicts[examined[#examined]]
    end
    self:penalise(batch, generation)
    for _, verdict in ipairs(batch) do
      wanted = wanted - (verdict.penalty == 0 and 1 or 0)
    end
  end
  return examined
end

return judge
