-- A JSON legend or a GVGAI rules file is refused with its name, or gives a game that reads and draws its
-- tiles.
local discover = require "perch.tiles.discover"
local draw = require "perch.draw"
local legend = require "perch.tiles.legend"

return function(input, make_file)
  local path = make_file(input)
  local tiles, message = legend.load(path)
  if not tiles then
    return assert(message:sub(1, #path + 1) == path .. ":", message)
  end
  local symbols = {}
  for symbol in pairs(tiles) do
    symbols[#symbols + 1] = symbol
  end
  table.sort(symbols)
  local row = table.concat(symbols)
  if not row:find "%S" then
    return -- a level of nothing but spaces is empty
  end
  local level = assert(discover({}, path):parse(row .. "\n" .. row:reverse() .. "\n"))
  assert(level.rows == 2 and level.columns == #symbols)
  assert(draw.picture(level, { width = 16 }))
end
