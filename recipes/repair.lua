-- perch run recipes/repair.lua
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")

local NEAR, SHOWN = 0.3, 4

---@param a perch.Piece
---@param b perch.Piece
---@return boolean
local function is_near(a, b)
  return (a.x - b.x) ^ 2 + (a.y - b.y) ^ 2 <= NEAR ^ 2
end

---The baseline: drops the pieces from the lowest up, and leaves out each that makes the level fall.
---@param level perch.Level
---@return integer near how many end near where they were
local function drop_in_order(level)
  local built, pieces, near = perch.level.new { scene = level:scene() }, {}, 0
  for index, piece in level:pieces() do
    pieces[index] = { piece = piece, bottom = perch.level.bounds(piece).bottom, index = index }
  end
  table.sort(pieces, function(a, b)
    return a.bottom < b.bottom or a.bottom == b.bottom and a.index < b.index
  end)
  for _, entry in ipairs(pieces) do
    local index = entry.piece.kind == "platform" and built:add(entry.piece) or built:drop(entry.piece)
    if not perch.physics.stands(built) then
      built:remove(index)
    elseif entry.piece.kind ~= "platform" and is_near(built:get(index), entry.piece) then
      near = near + 1
    end
  end
  return near
end

---Builder levels with every piece a little out of place, for when the outside levels are absent.
---@param seed integer
---@return perch.Level[]
local function shaken_levels(seed)
  local levels, chance = assert(perch.builder.build_all(40, { seed = seed })), perch.random.new(seed)
  for _, level in ipairs(levels) do
    for index, piece in level:pieces { kind = "block" } do
      level:set(index, { x = piece.x + chance:uniform(-0.1, 0.1), y = piece.y + chance:uniform(-0.1, 0.1) })
    end
  end
  return levels
end

---@param totals table<string, integer>
---@param level perch.Level
---@param repaired perch.Repaired
local function tally(totals, level, repaired)
  totals.standing = totals.standing + (perch.physics.stands(repaired.level, { robust = true }) and 1 or 0)
  totals.near = totals.near + perch.measures.size(level)
  for _, change in ipairs(repaired.changes) do
    totals[change.action] = totals[change.action] + 1
    if change.before and not (change.after and is_near(change.before, change.after)) then
      totals.near = totals.near - 1
    end
  end
end

return {
  description = "Repairs the levels of a set that fall, beside dropping their pieces in order.",
  seed = 0,
  parameters = { levels = data.path "falling", effort = 1.0 },
  run = function(run)
    local path = data.optional_input(run, run.parameters.levels, "shaken levels from Perch's builder")
    local levels = path and assert(perch.files.load_levels(path)) or shaken_levels(run.seed)
    local totals = { standing = 0, near = 0, moved = 0, added = 0, removed = 0 }
    local falling, pieces, dropped, seconds, results, shown = 0, 0, 0, 0, {}, {}
    local bar <close> = perch.progress.new { label = "repairing", total = #levels }
    for index, level in ipairs(levels) do
      if not perch.physics.stands(level) then
        local start = os.clock()
        local repaired = perch.repair.level(level, { seed = run.seed, effort = run.parameters.effort })
        seconds = seconds + os.clock() - start
        falling, pieces = falling + 1, pieces + perch.measures.size(level)
        dropped = dropped + drop_in_order(level)
        if repaired then
          tally(totals, level, repaired)
          results[#results + 1] = repaired.level
          if #shown < 2 * SHOWN then
            table.move({ level, repaired.level }, 1, 2, #shown + 1, shown)
          end
        end
      end
      bar:update(index)
    end
    assert(results[1], "no level of the set both falls and can be repaired")
    run:figure("levels that fall", falling)
    run:figure("share of those that stand robustly after repair", totals.standing / falling)
    run:figure("share of pieces within 0.3 of their place", totals.near / pieces)
    run:figure("the same after dropping in order", dropped / pieces)
    run:figure("added pieces, as a share", totals.added / pieces)
    run:figure("removed pieces, as a share", totals.removed / pieces)
    run:figure("CPU seconds a level", seconds / falling)
    assert(perch.draw.save(shown, run.folder .. "/repairs.png", { crop = true, columns = 4, width = 320 }))
    run:picture("Before and after", "repairs.png")
    run:levels(results)
  end,
}
