---Whether Science Birds levels stand, and what fell.
local physics = require "perch.physics"

local MOST_NAMED = 3

---The pieces that fell, those that broke or moved furthest first.
---@param level perch.Level
---@param result perch.Settled
---@return table[]
local function list_fallen(level, result)
  local fallen, badness = {}, {}
  for index, piece in ipairs(result.pieces) do
    if piece.fell then
      local start = level:get(index)
      local entry = { piece = index, type = start.type, material = start.material, x = start.x, y = start.y }
      for _, key in ipairs { "reason", "shift", "drop", "turn" } do
        entry[key] = piece[key]
      end
      fallen[#fallen + 1] = entry
      badness[entry] = piece.broken and math.huge or math.max(piece.shift, piece.drop, piece.turn / 50)
    end
  end
  table.sort(fallen, function(a, b)
    if badness[a] ~= badness[b] then
      return badness[a] > badness[b]
    end
    return a.piece < b.piece
  end)
  return fallen
end

---@param piece table
---@return string
local function describe_piece(piece)
  local fates = {
    destroyed = "was destroyed",
    left = "left the world",
    dropped = ("dropped %.2f"):format(piece.drop),
    shifted = ("moved %.2f sideways"):format(piece.shift),
    turned = ("turned %.0f degrees"):format(piece.turn),
  }
  local name = (piece.material and piece.material .. " " or "") .. piece.type
  return ("%s at (%.2f, %.2f) %s"):format(name, piece.x, piece.y, fates[piece.reason])
end

---@param fallen table[]
---@return string
local function describe(fallen)
  local parts = {}
  for index = 1, math.min(#fallen, MOST_NAMED) do
    parts[index] = describe_piece(fallen[index])
  end
  if #fallen > MOST_NAMED then
    parts[#parts + 1] = ("and %d more"):format(#fallen - MOST_NAMED)
  end
  return "falls: " .. table.concat(parts, "; ")
end

---@param level perch.Level
---@param stands boolean
---@param result? perch.Settled needed unless it stands
---@return perch.Checked
local function verdict_of(level, stands, result)
  if result and result.error then
    return { error = result.error }
  end
  local fields = {
    stable = stands,
    blocks = level:count { kind = "block" },
    pigs = level:count { kind = "pig" },
    tnt = level:count { kind = "tnt" },
    platforms = level:count { kind = "platform" },
    birds = #level:birds(),
  }
  local verdict = { passed = stands, text = "stands", fields = fields, settled = result }
  verdict.warnings = physics.warnings(level)
  if not stands then
    fields.reason, fields.fell = result.reason or "narrow", list_fallen(level, result)
    verdict.text = result.stable and "stands only narrowly" or describe(fields.fell)
  end
  return verdict
end

---Only a level that falls, or that is to be drawn, needs the slower, full account.
---@param game perch.GameInterface
---@param levels perch.Level[]
---@param options? { robust?: boolean, settle?: boolean } with `settle`, every verdict has `settled`
---@return perch.Checked[] verdicts
---@return string verb for "3 of 4 stand"
return function(game, levels, options)
  options = options or {}
  local stands = physics.stands_all(levels, { robust = options.robust, rules = game.rules })
  local wanted, places = {}, {}
  for index, level in ipairs(levels) do
    if options.settle or not stands[index] then
      wanted[#wanted + 1] = level
      places[index] = #wanted
    end
  end
  local results, verdicts = physics.settle_all(wanted, { rules = game.rules }), {}
  for index, level in ipairs(levels) do
    local result = results[places[index]]
    verdicts[index] = verdict_of(level, stands[index] or not options.robust and result.stable, result)
  end
  return verdicts, "stand"
end
