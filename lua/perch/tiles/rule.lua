---What is wrong with a tile level, and how badly.
local rule = {}

---@class perch.TileFault
---@field reason string
---@field grade number above 0; it falls as the level gets nearer to being sound
---@field places perch.Place[] the cells at fault, where they are known

local ITEMS =
  { player = true, key = true, door = true, gem = true, monster = true, crate = true, target = true }

---Whether a tile is a thing that a designer puts somewhere on purpose, rather than terrain.
---@param tile perch.Tile
---@return boolean
function rule.is_item(tile)
  return tile.unique or ITEMS[tile.look] or false
end

---@param game perch.TileGame
---@param level perch.TileLevel
---@return perch.TileFault?
function rule.unique_fault(game, level)
  local fault
  for symbol in game.unique:gmatch "." do
    local first = level.cells:find(symbol, 1, true)
    if not first or level.cells:find(symbol, first + 1, true) then
      local name, places = game.legend[symbol].name, level:find(symbol)
      local reason = "there is no " .. name
      if first then
        reason = ("there are %d %s tiles, not one"):format(#places, name)
      end
      fault = fault or { reason = reason, grade = #level.cells, places = places } -- the worst kind
      fault.grade = fault.grade + math.abs(#places - 1)
    end
  end
  return fault
end

---Asks one of the functions of a game's script.
---@param test? perch.TileRule
---@param level perch.TileLevel
---@return perch.TileFault? fault
---@return string? remark that came with a pass
function rule.ask(test, level)
  if not test then
    return nil
  end
  local passed, reason, places = test(level)
  if passed then
    return nil, type(passed) == "string" and passed or nil
  end
  places = type(places) == "table" and places or {}
  reason = reason and tostring(reason) or "the game's rule refuses it"
  return { reason = reason, grade = math.max(#places, 1), places = places }
end

---Why a level cannot be played. The game's rule is asked only once each unique tile is there once.
---@param game perch.TileGame
---@param level perch.TileLevel
---@return perch.TileFault? fault
---@return string? remark
function rule.fault(game, level)
  local fault = rule.unique_fault(game, level)
  if fault then
    return fault
  end
  return rule.ask(game.rule, level)
end

---@param game perch.TileGame
---@param level perch.TileLevel
---@return perch.Checked
function rule.check(game, level)
  local fault, remark = rule.fault(game, level)
  local fields = { game = game.name, rows = level.rows, columns = level.columns }
  fields.reason = fault and fault.reason
  local text
  if game.rule then
    fields.playable = not fault
    text = fault and ("is not playable as %s: %s"):format(game.name, fault.reason)
      or ("is playable as %s%s"):format(game.name, remark and ": " .. remark or "")
  elseif fault then
    text = "is faulty: " .. fault.reason
  else
    text = ("has %d x %d tiles; its game has no rule to judge it by"):format(level.columns, level.rows)
  end
  return { passed = not fault, text = text, fields = fields }
end

return rule
