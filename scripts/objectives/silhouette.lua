-- A level with the outline of some text art. Draw your own here, or give it with --set art='..#../#####'.
local perch = require "perch"

local ART = (...).art or [[
##........##
##........##
###......###
############
############
]]
local LEFT, CELL = -3, 1 -- where the art begins, and the size of a character

local rows, wanted, wanted_count = {}, {}, 0
for row in ART:gmatch "[^/\n]+" do
  table.insert(rows, 1, row)
end
for y, row in ipairs(rows) do
  for x in row:gmatch "()#" do
    wanted[x .. "," .. y], wanted_count = true, wanted_count + 1
  end
end

---One minus the overlap of the two shapes over their union: 0 is a perfect match.
---@param level perch.Level
---@return number
return function(level)
  local filled, hits, misses = {}, 0, 0
  for _, piece in level:pieces { kind = "block" } do
    local x = math.floor((piece.x - LEFT) / CELL) + 1
    local y = math.floor((piece.y - perch.level.ground) / CELL) + 1
    local cell = x .. "," .. y
    if not filled[cell] then
      filled[cell] = true
      hits, misses = hits + (wanted[cell] and 1 or 0), misses + (wanted[cell] and 0 or 1)
    end
  end
  return 1 - hits / math.max(1, wanted_count + misses)
end
