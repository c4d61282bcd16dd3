---What a search needs of Science Birds: its penalties, its edits, what looks tidy, and proofs of wins.
local fitness = require "perch.fitness"
local hall = require "perch.search.hall"
local levels = require "perch.level"
local options = require "perch.internal.options"
local physics = require "perch.physics"
local progress = require "perch.progress"
local structure = require "perch.structure"
local system = require "perch.system"

local search = {}

local MOST_PIECES, RESERVE = 150, 4
-- Beside a user's own level, what counts is how much of it has changed.
local MESS_OF_MISSING, MESS_OF_ADDED, SHARE_OF_USUAL_MESS = 2, 1, 0.4

---@param piece perch.Piece
---@return string
local function key_of(piece)
  local place = string.pack("nnnnn", piece.x, piece.y, piece.rotation, piece.scale_x or 0, piece.scale_y or 0)
  return piece.type .. (piece.material or "") .. place
end

---@param level perch.Level
---@return table<string, true>
local function keys_of(level)
  local keys = {}
  for _, piece in level:pieces() do
    keys[key_of(piece)] = true
  end
  return keys
end

---@param level perch.Level
---@param keys table<string, true>
---@return integer
local function count_among(level, keys)
  local count = 0
  for _, piece in level:pieces() do
    count = count + (keys[key_of(piece)] and 1 or 0)
  end
  return count
end

---The limits of a search. Those that its first level passes already are widened to hold it.
---@param settings table of `evolve.run`
---@return table limits for scripts/penalties/limits.lua and scripts/operators/edits.lua
local function limits_of(settings)
  local from = settings.from
  if settings.limits or not from then
    return settings.limits or { max_pieces = settings.max_pieces or MOST_PIECES }
  end
  local box, limits = from:bounds(), structure.field(from)
  if box then
    limits.left, limits.right = math.min(limits.left, box.left), math.max(limits.right, box.right)
    limits.top = math.max(limits.top, box.top)
  end
  limits.max_pieces = settings.max_pieces or math.max(MOST_PIECES, #from - from:count { kind = "platform" })
  limits.any_range = structure.beyond_range(from) > 0
  if settings.lock then
    limits.locked = levels.new()
    for index, piece in from:pieces() do
      if settings.lock(piece, index) then
        limits.locked:add(piece)
      end
    end
  end
  settings.limits = limits
  return limits
end

---@param settings table
---@return perch.Measure[]
function search.penalties(_, settings)
  local folder, limits = system.home .. "/scripts/penalties/", limits_of(settings)
  local penalties = { folder .. "pigless.lua", fitness.load(folder .. "limits.lua", { parameters = limits }) }
  if settings.from and not physics.stands(settings.from, { robust = true }) then
    progress.warn "the first level falls, or only just stands; the search is quicker after `perch repair`"
  end
  if limits.locked then
    local locked = keys_of(limits.locked)
    table.insert(penalties, function(level)
      return #limits.locked - count_among(level, locked)
    end)
  end
  table.insert(penalties, folder .. "falls.lua")
  return penalties
end

---@param settings table
---@return string script
---@return table parameters
function search.moves(_, settings)
  local own = { fixed_birds = settings.birds ~= nil, own_birds = settings.from ~= nil }
  return system.home .. "/scripts/operators/edits.lua", options.merge(limits_of(settings), own)
end

---@param level perch.Level
---@param settings table
---@return number
function search.mess(_, level, settings)
  local from = settings.from
  if not from then
    return structure.mess(level)
  end
  settings.original = settings.original or { keys = keys_of(from), birds = table.concat(from:birds()) }
  local kept = count_among(level, settings.original.keys)
  local missing = #from - kept + (table.concat(level:birds()) == settings.original.birds and 0 or 1)
  local changes = MESS_OF_MISSING * missing + MESS_OF_ADDED * (#level - kept)
  return changes + SHARE_OF_USUAL_MESS * structure.mess(level)
end

---@param a perch.Level
---@param b perch.Level
---@return number
function search.likeness(_, a, b)
  return require("perch.core.edit").likeness(a, b)
end

---@param level perch.Level
---@param settings table
function search.finish(_, level, settings)
  if settings.birds then
    level:set_birds(settings.birds)
  end
end

---Wins of these entries' levels, each judged again as its file will be.
---@param entries perch.Individual[]
---@param keep_birds boolean
---@param current perch.Search
---@return (perch.Individual|false)[]
local function win_all(entries, keep_birds, current)
  local given, winners, judged = {}, {}, {}
  for index, entry in ipairs(entries) do
    given[index] = entry.level
  end
  local proving = { keep_birds = keep_birds, reserve = RESERVE }
  for index, win in ipairs(require("perch.play").make_solvable(given, proving)) do
    winners[index] = win and { level = win.level, shots = win.shots, reserve = win.reserve }
    if win then
      winners[index].z = entries[index].z
      table.insert(judged, winners[index])
    end
  end
  current.judge:score(judged)
  current.judge:examine(judged)
  for index, winner in ipairs(winners) do
    winners[index] = winner and winner.penalty == 0 and hall.is_finite(winner) and winner
  end
  return winners
end

---A level gets the birds that its win needs, unless the user chose them or the scripts like its own better.
---@param entries perch.Individual[] best first
---@param count integer
---@param current perch.Search
---@return perch.Individual[] winners the first that can be won
function search.prove(_, entries, count, current)
  local settings, winners, tried = current.settings, {}, 0
  local keep_birds = settings.birds ~= nil or settings.from ~= nil and #settings.from:birds() > 0
  local task <close> = progress.new { label = "proving wins", total = count, quiet = not settings.progress }
  while #winners < count and tried < #entries do
    local batch = table.move(entries, tried + 1, tried + count - #winners, 1, {})
    for index, winner in ipairs(win_all(batch, keep_birds, current)) do
      local entry = batch[index]
      if not keep_birds and not (winner and hall.is_as_good(winner, entry)) then
        winner = win_all({ entry }, true, current)[1] or winner
      end
      if winner then
        table.insert(winners, winner)
      end
    end
    tried = tried + #batch
    task:update(#winners)
  end
  return winners
end

return search
