-- For a level that no player would want: one with too many pieces, or that lies outside the camera's opening
-- view or beyond the birds' range. `left`, `right` and `top` replace the view; `any_range` lifts the range.
local perch = require "perch"

local parameters = ...
local max_pieces = parameters.max_pieces or 150
local reach = perch.structure.reach()

---@param level perch.Level
---@return number
return function(level)
  local field, box = perch.structure.field(level), level:bounds()
  local excess = math.max(0, #level - level:count { kind = "platform" } - max_pieces)
  if box then
    excess = excess
      + math.max(0, (parameters.left or field.left) - box.left)
      + math.max(0, box.right - (parameters.right or field.right))
      + math.max(0, box.top - (parameters.top or field.top))
  end
  return excess + (parameters.any_range and 0 or perch.structure.beyond_range(level, reach))
end
