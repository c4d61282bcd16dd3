-- GVGAI's Zelda: fetch the key, and then reach the door. Copy this file to describe another game.

---@param place perch.Place
---@return string
local function where(place)
  return ("row %d, column %d"):format(place.row, place.column)
end

return {
  legend = {
    w = "wall",
    ["."] = "floor",
    A = { name = "player", unique = true },
    ["+"] = { name = "key", unique = true },
    g = { name = "door", unique = true },
    ["1"] = { name = "enemy", look = "monster", colour = 0xd9483b },
    ["2"] = { name = "enemy", look = "monster", colour = 0x9257c9 },
    ["3"] = { name = "enemy", look = "monster", colour = 0x4c9e45 },
  },
  examples = "models/zelda",

  -- Each unique tile is known to be there exactly once. Enemies can be fought, so only walls block.
  playable = function(level)
    local faults = level:gaps "wall"
    local reason = faults[1] and "the border has no wall at " .. where(faults[1])
    for _, name in ipairs { "key", "door" } do
      if not level:steps("player", name, "wall") then
        local goal = level:find(name)[1]
        reason = reason or ("the player cannot reach the %s at %s"):format(name, where(goal))
        for _, wall in ipairs(level:barriers("player", name, "wall") or { goal }) do
          table.insert(faults, wall)
        end
      end
    end
    return not reason, reason, faults
  end,

  describe = function(level)
    return { to_key = level:steps("player", "key", "wall"), key_to_door = level:steps("key", "door", "wall") }
  end,
}
