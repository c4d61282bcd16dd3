---perch render
local draw = require "perch.draw"
local files = require "perch.files"
local shared = require "perch.cli.shared"

---@param command table
local function define(command)
  command:argument("levels", "Level files or folders. Several levels make a contact sheet."):args "+"
  shared.output(command, "PICTURE", "The picture to write: a name that ends in .png or .svg.")
  command:option("--width", "The width of one level, in pixels."):argname("N"):convert(shared.integer(16))
  command:option("--columns", "The columns of a contact sheet."):argname("N"):convert(shared.integer(1))
  command:flag("--crop", "Zoom in on the pieces.")
  command:flag("--settle", "Let each level settle, and show what fell.")
  shared.jobs(command)
end

---@param args table
---@return integer? status
local function run(args)
  local levels, paths = files.load_levels(args.levels)
  if not levels then
    return shared.fail(paths)
  end
  local settled = args.settle and require("perch.physics").settle_all(levels) or nil
  local captions = {}
  for index, path in ipairs(#levels > 1 and paths or {}) do
    local verdict = settled and (settled[index].stable and ": stands" or ": falls") or ""
    captions[index] = path:match "[^/]*$" .. verdict
  end
  local settings =
    { width = args.width, columns = args.columns, crop = args.crop, captions = captions, settled = settled }
  local saved, message = draw.save(levels, args.output, settings)
  if not saved then
    return shared.fail(message)
  end
end

return { summary = "Draw levels as a PNG or SVG picture.", define = define, run = run }
