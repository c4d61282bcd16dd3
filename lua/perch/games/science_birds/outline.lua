---Levels in a user's shape, for `generate.levels { outline = ... }`.
local builder = require "perch.builder"
local core = require "perch.core.shape"
local levels = require "perch.level"
local physics = require "perch.physics"

local outline = {}

local PLACINGS = 4

---@param settings table
---@return userdata shape
function outline.open(settings)
  local given, shape, message = settings.outline
  if type(given) == "string" then
    shape, message = core.load(given)
  else
    shape, message = core.parse(table.concat(given, "\n"))
  end
  return shape or error(message, 0)
end

---The structure has no margin for a heavy pig, and a light one may still tip a ledge.
---@param structure perch.Level
---@param pigs integer[] the least and the most
---@param rules? string|table
---@param chance perch.Random
---@return perch.Level? level
local function with_pigs(structure, pigs, rules, chance)
  local stiff = { robust = true, rules = rules, limits = { shift = 0.14, turn = 5 } }
  for try = 1, PLACINGS do
    local placing = { pigs = pigs, pig_types = { BasicSmall = 1 }, seed = chance:seed(), rules = rules }
    if try > PLACINGS / 2 then
      placing.pigs, placing.shelter = pigs[1], -1
    end
    local level = builder.add_pigs(structure:copy(), placing)
    if level and physics.stands(level, stiff) then
      return builder.give_birds(level, nil, { rules = rules })
    end
  end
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
  local pigs = settings.pigs and { math.max(1, settings.pigs[1]), settings.pigs[2] } or { 2, 4 }
  local level = with_pigs(structure, pigs, settings.rules, chance)
  if not level then
    return { level = structure, fault = "had no firm place for pigs" }
  end
  local note = ("%.2f by %.2f units from x = %.2f, overlapping the shape by %.2f, with %d %s"):format(
    fit.width, fit.height, fit.left, fit.overlap, fit.props, fit.props == 1 and "prop" or "props"
  )
  return { level = level, note = note }
end

return outline
