---Builds and runs plain_box2d.cpp.
local perch = require "perch"
local support = require "tests.support"

local plain = {}

local rules = perch.physics.rules()
local FIXED =
  { mass = -1, gravity_scale = 0, linear_damping = 0, friction = rules.terrain_friction, life = 1 }

---@param piece perch.Piece
---@return string
local function describe(piece)
  local body = rules[piece.kind == "block" and piece.material or piece.type] or FIXED
  local numbers = { piece.x, piece.y, math.rad(piece.rotation) }
  for name in ("mass gravity_scale linear_damping friction life"):gmatch "%S+" do
    numbers[#numbers + 1] = body[name]
  end
  piece.x, piece.y, piece.rotation = 0, 0, 0
  local corners = perch.level.outline(piece)
  numbers[#numbers + 1] = #corners
  for _, corner in ipairs(corners) do
    numbers[#numbers + 1] = corner.x .. " " .. corner.y
  end
  return table.concat(numbers, " ")
end

local program

---@param levels perch.Level[]
---@return number seconds of simulating
---@return boolean[] stands
function plain.run(levels)
  if not program then
    program = support.folder() .. "/plain_box2d"
    assert(os.execute(("c++ -O2 tests/bench/support/plain_box2d.cpp -lbox2d -o %s"):format(program)))
  end
  local lines = {}
  for _, level in ipairs(levels) do
    lines[#lines + 1] = ("%g %d"):format(level:scene().width * 17.5 / 2, #level)
    for _, piece in level:pieces() do
      lines[#lines + 1] = describe(piece)
    end
  end
  local result = support.shell(("%s < %s"):format(program, support.file("levels", table.concat(lines, "\n"))))
  local seconds, digits = result.out:match "^(%S+)\n([01]*)"
  assert(digits and #digits == #levels, result.err)
  local stands = {}
  for index = 1, #digits do
    stands[index] = digits:sub(index, index) == "1"
  end
  return tonumber(seconds), stands
end

return plain
