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
  command:option("--game", "The tile game of .txt files: a name or a script (default: zelda)."):argname "GAME"
  shared.jobs(command)
end

---Whether the first path is a .txt file, or a folder with some of those and no .xml files.
---@param path string
---@return boolean
local function holds_tiles(path)
  local found = files.expand(path, "xml") or files.expand(path, "txt")
  return found ~= nil and found[1]:lower():find "%.txt$" ~= nil
end

---@param args table
---@return integer? status
local function run(args)
  local game = (args.game or holds_tiles(args.levels[1])) and require("perch.tiles").game(args.game) or nil
  if game and (args.settle or args.crop) then
    return shared.fail(("--%s is not for tile levels"):format(args.settle and "settle" or "crop"))
  end
  local levels, paths, status = shared.read_levels(args.levels, game)
  if #levels == 0 then
    return status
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
  return status
end

return { summary = "Draw levels as a PNG or SVG picture.", define = define, run = run }
