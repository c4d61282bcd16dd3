---Structures as genomes: operators that make and vary them, and the step that makes one a level.
local builder = require "perch.builder"
local core = require "perch.core.structure"
local options = require "perch.internal.options"
local physics = require "perch.physics"
local random = require "perch.random"

---@class perch.structure
local structure = {}

---@class perch.StructureOptions
---@field min_blocks? integer 5
---@field max_blocks? integer at most 1,000; 20
---@field left? number the least x of a block's centre; 0
---@field right? number the greatest; 5
---@field top? number the greatest y of a block's centre; 2
---@field grid? number the spacing of discrete positions; 0.21
---@field step? number the farthest that `x` and `y` move a block; 1
---@field materials? perch.Material[] all three

---@alias perch.Initialiser fun(random: perch.Random): perch.Level
---@alias perch.Crossover fun(a: perch.Level, b: perch.Level, random: perch.Random): perch.Level, perch.Level?

---Changes the level, and says whether it found a place to act.
---@alias perch.Mutation fun(level: perch.Level, random: perch.Random): boolean

---The genes are a level's pieces other than platforms. Operators keep them sorted, so indices change.
---@class perch.StructureOperators
---@field random perch.Initialiser any of eight shapes, at any of four rotations, anywhere
---@field non_overlapping perch.Initialiser
---@field discrete perch.Initialiser on the grid
---@field discrete_non_overlapping perch.Initialiser
---@field compound perch.Initialiser a ready-made group on the ground, and then discrete blocks
---@field sample perch.Crossover one child: a sample of both parents' blocks
---@field common perch.Crossover two children: each has the shared blocks and half of the others
---@field splice perch.Crossover one child: the lower part of a, and what rests on it of the top of b
---@field type perch.Mutation gives one block the next or the previous shape
---@field rotation perch.Mutation turns one by 45 degrees
---@field x perch.Mutation moves one sideways
---@field y perch.Mutation moves one up or down, but not into the ground
---@field material perch.Mutation gives one another material
---@field drop perch.Mutation drops a block where it rests in balance
---@field bridge perch.Mutation lays a beam across two supports of one height
---@field frame perch.Mutation adds two posts and a beam
---@field remove perch.Mutation removes a piece that carries nothing
---@field mirror perch.Mutation makes one half the image of the other

---The built-in operators, as plain functions that keep to these limits.
---@param settings? perch.StructureOptions
---@return perch.StructureOperators
function structure.operators(settings)
  return core.operators(settings)
end

---The total height of the empty bands between the ground and the top piece. Resting gaps do not count.
---@param level perch.Level
---@return number
function structure.gaps(level)
  return core.gaps(level)
end

---Splits a level into groups of pieces that rest on each other, the largest first. Platforms are left out.
---@param level perch.Level
---@return integer[][] parts each a list of indices
function structure.parts(level)
  local firsts, parts, by_first = core.parts(level), {}, {}
  for index in level:pieces { kind = "platform" } do
    firsts[index] = false
  end
  for index, first in ipairs(firsts) do
    if first == index then
      by_first[first] = {}
      parts[#parts + 1] = by_first[first]
    end
    if first then
      table.insert(by_first[first], index)
    end
  end
  table.sort(parts, function(a, b)
    return #a > #b or (#a == #b and a[1] < b[1])
  end)
  return parts
end

---@class perch.PlayableOptions
---@field pigs? perch.Range { 1, 4 }
---@field tnt? perch.Range 0
---@field birds? integer by default one for every three pigs or fewer, plus one
---@field tries? integer placings to try; 20
---@field seed? integer 0

local PLAYABLE = {
  pigs = { "integer|table" },
  tnt = { "integer|table" },
  birds = { "integer", min = 1 },
  tries = { "integer", default = 20, min = 1 },
  seed = { "integer", default = 0 },
}

---A copy of a structure with pigs and birds, placed so that the whole still stands robustly.
---@param level perch.Level
---@param settings? perch.PlayableOptions
---@return perch.Level? playable
---@return string? message
function structure.playable(level, settings)
  local wanted = options.resolve(settings, PLAYABLE)
  if not physics.stands(level) then
    return nil, "the structure does not stand"
  end
  local seeds, reason = random.new(wanted.seed), nil
  for _ = 1, wanted.tries do
    local placing = { pigs = wanted.pigs, tnt = wanted.tnt, seed = seeds:seed() }
    local filled, fault = builder.add_pigs(level:copy(), placing)
    if filled and physics.stands(filled, { robust = true }) then
      return builder.give_birds(filled, wanted.birds)
    end
    reason = fault or "with pigs, the structure falls or nearly does"
  end
  return nil, reason
end

return structure
