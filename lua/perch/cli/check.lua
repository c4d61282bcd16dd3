---perch check
local physics = require "perch.physics"
local system = require "perch.system"
local verdicts = require "perch.cli.verdicts"

local BATCH, MOST_NAMED = 256, 3
local ORDER = { "file", "stable", "blocks", "pigs", "tnt", "platforms", "birds", "reason", "piece" }

---@param command table
local function define(command)
  verdicts.define(command)
  command:flag("--robust", "Also fail a narrow escape, which another solver or the game might not share.")
  command:option("--pictures", "Draw each level into this folder, showing what fell."):argname "DIR"
end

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
    return badness[a] > badness[b] or badness[a] == badness[b] and a.piece < b.piece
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
  parts[#parts + 1] = #fallen > MOST_NAMED and ("and %d more"):format(#fallen - MOST_NAMED) or nil
  return "falls: " .. table.concat(parts, "; ")
end

---@param entry perch.Verdict
---@param stands boolean the quick verdict
---@param result? perch.Settled needed unless it stands
local function fill_in(entry, stands, result)
  local level = entry.level
  local fields = {
    stable = stands,
    blocks = level:count { kind = "block" },
    pigs = level:count { kind = "pig" },
    tnt = level:count { kind = "tnt" },
    platforms = level:count { kind = "platform" },
    birds = #level:birds(),
  }
  entry.fields, entry.passed, entry.text = fields, stands, "stands"
  if result and result.error then
    entry.error = entry.file .. ": " .. result.error
  elseif result and not stands then
    fields.reason, fields.fell = result.reason or "narrow", list_fallen(level, result)
    entry.text = result.stable and "stands only narrowly" or describe(fields.fell)
  end
end

---@param folder string
---@return fun(entry: perch.Verdict, result: perch.Settled)
local function painter(folder)
  assert(system.make_folder(folder))
  local taken = {}
  return function(entry, result)
    local stem = entry.file:match("[^/]*$"):gsub("%.[xX][mM][lL]$", "")
    local name, copies = stem, 1
    while taken[name] do
      copies = copies + 1
      name = stem .. "-" .. copies
    end
    taken[name] = true
    entry.fields.picture = ("%s/%s.png"):format(folder:gsub("/+$", ""), name)
    assert(require("perch.draw").save(entry.level, entry.fields.picture, { settled = result }))
  end
end

---Only a level that falls, or that is to be drawn, needs the slower, full account.
---@param entries perch.Verdict[]
---@param robust boolean?
---@param paint function?
local function judge(entries, robust, paint)
  local levels, wanted, places = {}, {}, {}
  for index, entry in ipairs(entries) do
    levels[index] = entry.level
  end
  local stands = physics.stands_all(levels, { robust = robust })
  for index, level in ipairs(levels) do
    if paint or not stands[index] then
      wanted[#wanted + 1] = level
      places[index] = #wanted
    end
  end
  local results = physics.settle_all(wanted)
  for index, entry in ipairs(entries) do
    local result = results[places[index]]
    fill_in(entry, stands[index] or not robust and result.stable, result)
    if paint and not entry.error then
      paint(entry, result)
    end
  end
end

---@param args table
---@return integer status
local function run(args)
  local paint = args.pictures and painter(args.pictures)
  return verdicts.run(args, {
    label = "checking",
    batch = BATCH,
    order = ORDER,
    summary = "%d of %d stand",
    judge = function(entries)
      judge(entries, args.robust, paint)
    end,
  })
end

return { summary = "Say whether levels stand, and what fell.", define = define, run = run }
