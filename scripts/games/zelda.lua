-- GVGAI's Zelda: fetch the key, and then reach the door. Copy this file to describe another game.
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

  -- Each unique tile is known to be there exactly once. Enemies can be fought, so only walls block.
  playable = function(level)
    local gap = level:gap "wall"
    if gap then
      return false, ("the border has no wall at row %d, column %d"):format(gap.row, gap.column)
    end
    local player = level:find("player")[1]
    for _, name in ipairs { "key", "door" } do
      local goal = level:find(name)[1]
      if not level:steps(player, goal, "wall") then
        local where = ("row %d, column %d"):format(goal.row, goal.column)
        return false, ("the player cannot reach the %s at %s"):format(name, where)
      end
    end
    return true
  end,
}
