---Measures of levels: stability, size, copies and variety.
local core = require "perch.core.measures"
local options = require "perch.internal.options"
local physics = require "perch.physics"
local sentence = require "perch.sentence"

local measures = {}

---Sizes are of the movable pieces: blocks, pigs and TNT.
---@class perch.Measures
---@field stable? boolean whether it stands in simulation
---@field pieces integer movable ones
---@field blocks integer
---@field pigs integer
---@field tnt integer
---@field platforms integer
---@field birds integer
---@field wood integer blocks of it
---@field stone integer
---@field ice integer
---@field width number
---@field height number of the highest point, above the ground
---@field area number
---@field density number the area, over that of the box around the pieces

---Finds which of many levels a level copies. `#index` is the number of levels in it.
---@class perch.CopyIndex
---@field add fun(self: perch.CopyIndex, level: perch.Level): integer adds a level and gives its place
---@field find fun(self: perch.CopyIndex, level: perch.Level, share?: number): integer? the first level
---that this one copies: that has a twin for this share of its pieces, 0.9 by default

---Every measure of one level, in a flat table.
---@param level perch.Level
---@param settings? { simulate?: boolean } false leaves `stable` out, and takes microseconds
---@return perch.Measures
function measures.of(level, settings)
  local simulate = options.resolve(settings, { simulate = { "boolean", default = true } }).simulate
  local measured = core.of(level)
  if simulate then
    measured.stable = physics.stands(level) == true
  end
  return measured
end

---The number of movable pieces.
---@param level perch.Level
---@return integer
function measures.size(level)
  return core.of(level).pieces
end

---How far above the ground the highest movable piece reaches.
---@param level perch.Level
---@return number
function measures.height(level)
  return core.of(level).height
end

---The share of the box around the movable pieces that they fill.
---@param level perch.Level
---@return number
function measures.density(level)
  return core.of(level).density
end

---The share of the levels that stand in simulation.
---@param levels perch.Level[]
---@return number
function measures.stability(levels)
  local standing = 0
  for _, stands in ipairs(assert(physics.stands_all(levels))) do
    standing = standing + (stands and 1 or 0)
  end
  return standing / math.max(1, #levels)
end

---Distinct-n: how many different runs of `n` words the levels' sentences hold.
---@param levels perch.Level[]
---@param n integer
---@param codec? perch.Codec `sentence.codec()` by default
---@return integer distinct
---@return integer total
function measures.distinct(levels, n, codec)
  local sentences = {}
  codec = codec or sentence.codec()
  for index, level in ipairs(levels) do
    sentences[index] = codec:encode(level, { rough = true })
  end
  return sentence.distinct(sentences, n)
end

---Whether 90% of a level's movable pieces have a twin in the original: a piece of the same shape and
---rotation within 0.1 units, whatever its material. The level may be moved as a whole, and mirrored.
---@param level perch.Level
---@param original perch.Level
---@return boolean
function measures.is_copy(level, original)
  return core.is_copy(level, original)
end

---The area that the movable pieces of two levels share, over the area that either covers. Each piece counts
---as its box.
---@param first perch.Level
---@param second perch.Level
---@return number from 0 to 1
function measures.coverage(first, second)
  return core.coverage(first, second)
end

---An index that finds copies among thousands of levels at once.
---@param levels? perch.Level[] its first levels
---@return perch.CopyIndex
function measures.index(levels)
  return core.index(levels)
end

---@param levels perch.Level[]
---@return perch.Measures
local function medians_of(levels)
  local columns, medians = {}, {}
  for index, level in ipairs(levels) do
    for name, value in pairs(core.of(level)) do
      columns[name] = columns[name] or {}
      columns[name][index] = value
    end
  end
  for name, values in pairs(columns) do
    table.sort(values)
    medians[name] = (values[(#values + 1) // 2] + values[#values // 2 + 1]) / 2
  end
  return medians
end

---@class perch.SummaryOptions
---@field training? perch.Level[]|perch.CopyIndex the levels that copies are looked for among; none
---@field simulate? boolean false leaves `stable` out; true
local SUMMARY_RULES = { training = { "table|perch.CopyIndex" }, simulate = { "boolean", default = true } }

---Shares are from 0 to 1.
---@class perch.Summary
---@field count integer
---@field stable? number the share that stands
---@field copies number the share that copies a training level
---@field duplicates number the share that copies an earlier level of the list
---@field new number the share that does neither
---@field medians perch.Measures

---The measures of a whole sample.
---@param levels perch.Level[]
---@param settings? perch.SummaryOptions
---@return perch.Summary
function measures.summarise(levels, settings)
  local given = options.resolve(settings, SUMMARY_RULES)
  local training = type(given.training) == "userdata" and given.training or core.index(given.training)
  local all <close> = core.index(levels)
  local copies, duplicates, new = 0, 0, 0
  for place, level in ipairs(levels) do
    local is_copy, is_duplicate = training:find(level), all:find(level) < place
    copies = copies + (is_copy and 1 or 0)
    duplicates = duplicates + (is_duplicate and 1 or 0)
    new = new + ((is_copy or is_duplicate) and 0 or 1)
  end
  local total = math.max(1, #levels)
  return {
    count = #levels,
    stable = given.simulate and measures.stability(levels) or nil,
    copies = copies / total,
    duplicates = duplicates / total,
    new = new / total,
    medians = medians_of(levels),
  }
end

return measures
