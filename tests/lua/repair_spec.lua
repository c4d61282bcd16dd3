local perch = require "perch"
local support = require "tests.support"

local function level_of(pieces)
  return perch.level.new { pieces = pieces, birds = { "BirdBlack" }, scene = { camera_y = 1.5 } }
end

local function table_with(extra)
  local level = level_of {}
  level:drop { type = "RectSmall", rotation = 90, x = 0 }
  level:drop { type = "RectSmall", rotation = 90, x = 1.8 }
  level:drop { type = "RectBig", x = 0.9 }
  level:drop { type = "BasicSmall", x = 0.9 }
  for _, piece in ipairs(extra or {}) do
    level:add(piece)
  end
  return level
end

-- Repairs a level, and checks that the result stands and that its changes are the whole truth.
local function repair(level, settings)
  local before = level:xml()
  local repaired = assert(perch.repair.level(level, settings))
  assert.equal(before, level:xml())
  assert.is_true(perch.physics.stands(repaired.level, { robust = true, rules = settings and settings.rules }))
  local replayed, counts = level:copy(), { moved = 0, added = 0, removed = 0 }
  for _, change in ipairs(repaired.changes) do
    if change.action == "added" then
      assert.equal(change.index, replayed:add(change.after))
    elseif change.action == "moved" then
      replayed:set(change.index - counts.removed, change.after)
    else
      replayed:remove(change.index - counts.removed)
    end
    counts[change.action] = counts[change.action] + 1
  end
  assert.equal(repaired.level:xml(), replayed:xml())
  return repaired, counts
end

describe("repair.level", function()
  it("gives back a level that stands as it was", function()
    assert.same({}, repair(table_with()).changes)
  end)

  it("closes a small gap, and touches nothing else", function()
    local level = table_with()
    level:set(4, { y = level:get(4).y + 0.25 })
    local repaired, counts = repair(level)
    assert.same({ moved = 1, added = 0, removed = 0 }, counts)
    assert.equal(table_with():xml(), repaired.level:xml())
    assert.equal("moved 1 of 4 pieces by at most 0.25", repaired.text)
  end)

  it("props a beam that has lost a leg", function()
    local level = table_with()
    level:remove(2)
    assert.same({ moved = 0, added = 1, removed = 0 }, select(2, repair(level)))
  end)

  it("moves TNT out of a structure, and not the structure out of its way", function()
    local repaired = repair(table_with { { type = "TNT", x = 0.3, y = -3.25 } })
    assert.same({ 1, "TNT" }, { #repaired.changes, repaired.changes[1].after.type })
  end)

  it("lays a tilted block flat, or along the slope under it", function()
    assert.equal(0, repair(level_of { { type = "RectFat", y = -3.1, rotation = 20 } }).level:get(1).rotation)
    local slope = { type = "Platform", y = -3, scale_x = 6, rotation = 15 }
    assert.equal(15, repair(level_of { slope, { type = "RectFat", y = -2.3 } }).level:get(2).rotation)
  end)

  it("moves a block out of the slingshot's post", function()
    local level = table_with { { type = "SquareHole", x = -7.8, y = -3.065 } }
    assert.same({ moved = 1, added = 0, removed = 0 }, select(2, repair(level)))
  end)

  it("removes only what has no place, and keeps the scene, the birds and extra attributes", function()
    local level = table_with { { type = "RectFat", x = 500 }, { type = "RectFat", x = 5, y = -3 } }
    level:set_attribute(6, "id", "mine")
    local repaired, counts = repair(level)
    assert.same({ moved = 1, added = 0, removed = 1 }, counts)
    assert.equal("mine", repaired.level:attribute(5, "id"))
    assert.same({ level:scene(), level:birds() }, { repaired.level:scene(), repaired.level:birds() })
  end)

  it("keeps nearly all of a shaken level near its place, the same each time", function()
    local level, chance = assert(perch.builder.build { seed = 2, pieces = { 25, 35 } }), perch.random.new(1)
    for index, piece in level:pieces { kind = "block" } do
      level:set(index, { x = piece.x + chance:uniform(-0.15, 0.15), y = piece.y + chance:uniform(0, 0.2) })
    end
    assert.is_false(perch.physics.stands(level, { robust = true }))
    local settings = { effort = 0.3 }
    local repaired, far = repair(level, settings), 0
    for _, change in ipairs(repaired.changes) do
      local before, after = change.before, change.after
      if before and (not after or (after.x - before.x) ^ 2 + (after.y - before.y) ^ 2 > 0.09) then
        far = far + 1
      end
    end
    assert.is_true(far <= 2, far)
    assert.equal(repaired.level:xml(), perch.repair.level(level, settings).level:xml())
  end)

  it("repairs under the rules that it is given", function()
    local slope = { type = "Platform", y = -3, scale_x = 6, rotation = 15 }
    local held = repair(level_of { slope, { type = "RectFat", y = -2.3 } }).level
    assert.same({}, repair(held).changes)
    assert.is_nil((perch.repair.level(held, { rules = { terrain_friction = 0.001 }, effort = 0 })))
  end)

  it("says why a level cannot be repaired", function()
    local level = table_with()
    level:set(4, { x = 500 })
    support.contains(select(2, perch.repair.level(level)), "none of its pigs")
    level = level_of { { type = "RectFat", x = 500 } }
    support.contains(select(2, perch.repair.level(level)), "no place nearby holds 1 of its 1 pieces")
    support.raises("has no `repair`", perch.repair.level, {}, { game = { save = print } })
  end)
end)
