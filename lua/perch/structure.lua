---Structures as genomes: operators that make and vary them, and the step that makes one a level.
local builder = require "perch.builder"
local core = require "perch.core.structure"
local edit = require "perch.core.edit"
local levels = require "perch.level"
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

---@class perch.EditOptions
---@field locked? perch.Level a piece equal to one of this level's is never changed
---@field max_pieces? integer movable ones; 150
---@field left? number what an edit adds or moves stays right of this; -6
---@field right? number and left of this; 13
---@field top? number and below this; 9.3
---@field rules? string|table the rule set whose masses decide what balances

---Changes a level in place. What rests on an edited piece comes to rest again. It gives false, and leaves the
---level as it was, if a few tries found no such edit that balances. Only `graft` takes a donor.
---@alias perch.Edit fun(level: perch.Level, random: perch.Random, donor?: perch.Level): boolean

---Pieces that an edit does not reach stay exactly as they are, as do the birds and the scene. No edit takes
---the last block or the last pig.
---@class perch.Edits
---@field add perch.Edit any block, or a mirrored pair
---@field pig perch.Edit adds any pig
---@field tnt perch.Edit adds TNT
---@field frame perch.Edit adds two posts and a beam, often around a pig
---@field bridge perch.Edit lays a beam across two tops of one height
---@field remove perch.Edit a piece, its row, all that it carries, or its whole part
---@field nudge perch.Edit moves a piece with what it carries
---@field move perch.Edit takes a piece somewhere else
---@field shift perch.Edit moves a whole part sideways
---@field swap perch.Edit gives a piece or its row another type, rotation or size
---@field repaint perch.Edit gives a block, a row, a part or a zone one material
---@field raise perch.Edit gives a part another row or storey
---@field widen perch.Edit copies a part, or a column of it, to its side
---@field mirror perch.Edit flips a part, or makes one half the image of the other
---@field platform perch.Edit adds a hill or a shelf, usually under something
---@field slope perch.Edit adds a ramp, or tilts a platform
---@field graft perch.Edit takes a part of the donor, or the top of one
---@field tidy perch.Edit removes, centres, repaints or mirrors a piece that looks out of place

---Edits that work on any level, as plain functions that keep to these limits.
---@param settings? perch.EditOptions
---@return perch.Edits
function structure.edits(settings)
  return edit.edits(settings)
end

---How far a level is from looking designed. It is 0 for a few sheltered pigs in symmetric structures of even
---materials, and about 1 more for each piece that is loose, lopsided, missing or in excess.
---@param level perch.Level
---@return number
function structure.mess(level)
  return edit.mess(level)
end

-- The game opens on a 16:9 view of this width, unless the camera's limits are wider or narrower.
local OPENING_WIDTH, ASPECT = 26.2, 16 / 9
local ROOM_TO_SHOOT = 2
-- Where a fully pulled bird leaves, from the slingshot, at 45 degrees.
local LAUNCH_X, LAUNCH_Y = -0.86, 0.09

---The part of the opening view that is clear of the slingshot.
---@param level perch.Level
---@return { left: number, right: number, top: number }
function structure.field(level)
  local scene = level:scene()
  local width = math.max(scene.camera_min_width, math.min(OPENING_WIDTH, scene.camera_max_width))
  return {
    left = math.max(scene.camera_x - width / 2, scene.slingshot_x + ROOM_TO_SHOOT),
    right = scene.camera_x + width / 2,
    top = scene.camera_y + width / ASPECT / 2,
  }
end

---How far a red bird flies on level ground.
---@param rules? perch.RuleSet
---@return number
function structure.reach(rules)
  rules = physics.rules(rules)
  return rules.launch_speed ^ 2 / (rules.gravity * rules.BirdRed.gravity_scale)
end

---How far the pigs are above all paths of a bird, and the blocks beyond its longest flight, in all.
---@param level perch.Level
---@param reach? number from `reach`
---@return number
function structure.beyond_range(level, reach)
  local scene, total = level:scene(), 0
  local x, y = scene.slingshot_x + LAUNCH_X, scene.slingshot_y + LAUNCH_Y
  reach = reach or structure.reach()
  for _, pig in level:pieces { kind = "pig" } do -- against the parabola that envelops all paths
    total = total + math.max(0, pig.y - y - (reach - (pig.x - x) ^ 2 / reach) / 2)
  end
  local farthest = x + math.sqrt(math.max(0, reach * (reach + 2 * (y - levels.ground))))
  for _, kind in ipairs { "block", "tnt" } do
    local box = level:bounds { kind = kind }
    total = total + math.max(0, box and box.right - farthest or 0)
  end
  return total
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
