---Levels in a user's shape, for `generate.levels { outline = ... }`.
local builder = require "perch.builder"
local core = require "perch.core.shape"
local levels = require "perch.level"
local physics = require "perch.physics"

local outline = {}

local MOST_PIGS = 100
local PLACINGS, PIG_OVERLOAD, PIG_PITCH = 4, 2.5, 0.55

---@param settings table
---@return userdata? shape
---@return string? cause
function outline.open(settings)
  local given, shape, message = settings.outline
  if type(given) == "string" then
    shape, message = core.load(given)
  else
    shape, message = core.parse(table.concat(given, "\n"))
  end
  shape = shape or error(message, 0)
  if settings.pigs and settings.pigs[1] > MOST_PIGS then
    return nil, ("an outline gets at most %d pigs"):format(MOST_PIGS)
  end
  return shape
end

---The structure has no margin for a big pig. A small one may tip a ledge too, so it is tried at more than
---its weight. The ground beside it is the last resort.
---@param structure perch.Level
---@param pigs integer[] the least and the most
---@param rules? string|table
---@param chance perch.Random
---@return perch.Level level
local function with_pigs(structure, pigs, rules, chance)
  local heavy = physics.rules(rules)
  heavy.BasicSmall.gravity_scale = PIG_OVERLOAD * heavy.BasicSmall.gravity_scale
  local trial = { robust = true, rules = heavy, limits = { shift = 0.14, turn = 5 } }
  for try = 1, PLACINGS do
    local placing = { pigs = pigs, pig_types = { BasicSmall = 1 }, seed = chance:seed(), rules = rules }
    if try > PLACINGS / 2 then
      placing.pigs, placing.spread = pigs[1], 0
    end
    local level = builder.add_pigs(structure:copy(), placing)
    if level and physics.stands(level, trial) then
      return level
    end
  end
  local box = structure:bounds()
  for index = 1, pigs[1] do
    local step = PIG_PITCH * ((index + 1) // 2)
    structure:drop { type = "BasicSmall", x = index % 2 == 1 and box.right + step or box.left - step }
  end
  return structure
end

---@param shape userdata
---@param settings table
---@param chance perch.Random
---@return perch.Candidate? candidate
---@return string? cause why there can be none
function outline.make(shape, settings, chance)
  local structure, fit = core.build(shape, {
    seed = chance:seed(),
    height = settings.height,
    forbidden = settings.forbidden,
    rules = settings.rules,
  })
  if not structure and fit:find "all fell" then -- another seed may do better
    return { level = levels.new(), fault = "fell however it was propped" }
  elseif not structure then
    return nil, fit
  end
  local asked = settings.pigs or { 2, 4 }
  local pigs = { math.max(1, asked[1]), math.min(asked[2], MOST_PIGS) }
  local level = with_pigs(structure, pigs, settings.rules, chance)
  local note = ("%.2f by %.2f units from x = %.2f, overlapping the shape by %.2f, with %d %s"):format(
    fit.width, fit.height, fit.left, fit.overlap, fit.props, fit.props == 1 and "prop" or "props"
  )
  return { level = level, note = note }
end

return outline
