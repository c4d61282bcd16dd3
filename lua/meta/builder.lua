---@meta perch.builder

---The constructive builder: levels from tables of chances, with no model and no corpus.
---@class perch.builder
local builder = {}

---A count, or the least and the most.
---@alias perch.Range integer|[integer, integer]

---@class perch.PigOptions
---@field seed? integer 0
---@field pigs? perch.Range low counts are likelier; { 1, 12 } when building, { 1, 4 } for `add_pigs`
---@field tnt? perch.Range { 0, 4 } when building, 0 for `add_pigs`
---@field pig_types? table<string, number> weights for "BasicSmall", "BasicMedium" and "BasicBig"
---@field shelter? number how much cover raises a spot's rank; below 0, open spots come first; 1
---@field spread? number how much distance from the others raises a spot's rank; 1
---@field rules? perch.RuleSet under which birds reach the pigs, and the level stands

---A table of weights replaces the default one, which `builder.defaults` gives.
---@class perch.BuilderOptions: perch.PigOptions
---@field structures? perch.Range at most 6; { 1, 4 }
---@field pieces? perch.Range blocks, pigs and TNT in a level; { 25, 130 }
---@field blocks? table<string, number> weights for types lying flat; triangles and circles go only on top
---@field upright? table<string, number> weights for rectangles on end
---@field supports? { one?: number, two?: number, three?: number } weights for the most supports under a block
---@field materials? table<perch.Material, number> weights
---@field strategies? table<"row"|"cluster"|"structure"|"chance", number> weights for what shares a material
---@field forbidden? string[] such as "wood RectBig", "Circle" or "ice"
---@field swaps? number the chance that a row tries to swap blocks for others of their height; 0.15
---@field hills? number the chance that a structure on the ground gets a hill; 0.25
---@field platforms? number the chance that a structure after the first floats; 0.3
---@field verify? boolean keep only levels that stand robustly in simulation; true

---Builds one level, with pigs and birds.
---@param options? perch.BuilderOptions
---@return perch.Level? level nil if the options cannot be met
---@return string? message
function builder.build(options) end

---Builds many levels on all threads. A longer list for the same options begins with the shorter one.
---@param count integer
---@param options? perch.BuilderOptions
---@return perch.Level[]? levels nil if the options cannot be met
---@return string? message
function builder.build_all(count, options) end

---The default options, in a new table to change and pass back.
---@return perch.BuilderOptions
function builder.defaults() end

---Adds pigs and TNT to any level, in its best free spots. It does not simulate.
---@param level perch.Level
---@param options? perch.PigOptions
---@return perch.Level? level the same one; nil, leaving it unchanged, if there is too little room
---@return string? message
function builder.add_pigs(level, options) end

---Replaces a level's birds with kinds that suit its materials.
---@param level perch.Level
---@param count? integer by default one for every three pigs or fewer, plus one
---@param options? { rules?: perch.RuleSet }
---@return perch.Level level the same one
function builder.give_birds(level, count, options) end

return builder
