---Repairs a Science Birds level in the engine, and says what changed.
local core = require "perch.core.repair"
local options = require "perch.internal.options"

local RULES = { seed = { "integer" }, effort = { "number", min = 0, max = 1000 } }

---"moved 12 of 30 pieces by at most 0.21, added 2 as props, removed 1 (ice RectTiny)"
---@param level perch.Level
---@param changes perch.Change[]
---@return string?
local function describe(level, changes)
  local moved, turned, furthest, added, removed = 0, 0, 0, 0, {}
  for _, change in ipairs(changes) do
    local before, after = change.before, change.after
    if change.action == "moved" then
      moved = moved + 1
      turned = turned + (after.rotation ~= before.rotation and 1 or 0)
      furthest = math.max(furthest, math.sqrt((after.x - before.x) ^ 2 + (after.y - before.y) ^ 2))
    elseif change.action == "added" then
      added = added + 1
    elseif before.material then
      table.insert(removed, before.material .. " " .. before.type)
    else
      table.insert(removed, before.type)
    end
  end
  local parts = {}
  if moved > 0 then
    local movable = #level - level:count { kind = "platform" }
    parts[1] = ("moved %d of %d pieces by at most %.2f"):format(moved, movable, furthest)
  end
  if turned > 0 then
    parts[#parts + 1] = ("turned %d of them"):format(turned)
  end
  if added > 0 then
    table.insert(parts, ("added %d as %s"):format(added, added == 1 and "a prop" or "props"))
  end
  if removed[1] then
    parts[#parts + 1] = ("removed %d (%s)"):format(#removed, table.concat(removed, ", "))
  end
  return parts[1] and table.concat(parts, ", ")
end

---@param game perch.GameInterface
---@param level perch.Level
---@param settings? { seed?: integer, effort?: number }
---@return perch.Repaired? repaired
---@return string? cause
return function(game, level, settings)
  settings = options.resolve(settings, RULES)
  settings.rules = game.rules
  local repaired, changes = core.level(level, settings)
  if not repaired then
    return nil, changes
  end
  return { level = repaired, changes = changes, text = describe(level, changes), picture = { crop = true } }
end
