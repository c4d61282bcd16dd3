---Pictures of levels, as PNG or SVG.
local core = require "perch.core.draw"
local options = require "perch.internal.options"
local system = require "perch.system"

local draw = {}

local formats = { png = true, svg = true }

---@class perch.DrawOptions
---@field format? "png"|"svg" from the path's extension, and otherwise "png"
---@field width? integer of one level, in pixels; 1260 for one level, and less on a sheet
---@field columns? integer of a contact sheet; about square by default
---@field captions? string|string[] one for each level
---@field settled? table what `physics.settle` gave, or a list of those, to show what fell
---@field crop? boolean zoom in on the pieces and leave the slingshot out; false
local level_rules = {
  format = { "string", choices = formats },
  width = { "integer" },
  columns = { "integer" },
  captions = { "string|table", default = {} },
  settled = { "table", default = {} },
  crop = { "boolean" },
}

---@param path string
---@return string
local function format_of(path)
  if type(path) ~= "string" then
    error("expected the path of a .png or .svg file, not " .. type(path), 3)
  end
  local format = path:lower():match "%.(%w+)$"
  if not formats[format] then
    error(("%s: a picture's name must end in .png or .svg"):format(path), 3)
  end
  return format
end

---@param levels perch.Level|perch.Level[]
---@param given perch.DrawOptions
---@return string
local function render(levels, given)
  return core.levels(
    type(levels) == "table" and levels or { levels },
    type(given.captions) == "table" and given.captions or { given.captions },
    given.settled.pieces and { given.settled } or given.settled,
    { format = given.format, width = given.width, columns = given.columns, crop = given.crop }
  )
end

---The bytes of a picture of one level, or of a contact sheet of several.
---@param levels perch.Level|perch.Level[]
---@param settings? perch.DrawOptions
---@return string
function draw.picture(levels, settings)
  return render(levels, options.resolve(settings, level_rules))
end

---Writes a picture of one level, or a contact sheet of several.
---@param levels perch.Level|perch.Level[]
---@param path string ends in .png or .svg
---@param settings? perch.DrawOptions
---@return true? saved
---@return string? message
function draw.save(levels, path, settings)
  local given = options.resolve(settings, level_rules)
  given.format = given.format or format_of(path)
  return system.write(path, render(levels, given))
end

return draw
