local pack = require "perch.play.pack"
local perch = require "perch"
local support = require "tests.support"

-- Rows of pigs behind walls, which are quick to play: the more there are, the harder.
local function drawer()
  local drawn = 0
  return function(count)
    local levels = {}
    for index = 1, count do
      drawn, levels[index] = drawn + 1, perch.level.new()
      for pig = 0, drawn % 4 do
        local x = -2 + 3 * pig + drawn / 50
        local height = 0.5 + drawn % 3
        levels[index]:add { type = "Platform", x = x - 1.5, y = -3.2, scale_x = 0.2, scale_y = height }
        levels[index]:drop { type = "BasicSmall", x = x }
      end
    end
    return levels
  end
end

describe("a difficulty", function()
  it("is a name or a share, or a run through several", function()
    assert.same({ 0.5, 0.5 }, pack.targets("medium", 2))
    assert.same({ 1, 0.75, 0.5 }, pack.targets("1, 0.5", 3))
    assert.same({ 0.9, 0.5, 0.15 }, pack.targets({ "easy", 0.5, "Hard" }, 3))
    for _, wrong in ipairs { "tough", "easy,", 2, {} } do
      support.raises("easy, medium and hard", pack.targets, wrong, 2)
    end
  end)
end)

describe("a pack", function()
  it("runs from easy to hard with no fewer birds, has wins, and is the same for any jobs", function()
    perch.system.jobs(1)
    local alone = pack.make({ 0.9, 0.2 }, { draw = drawer() })
    perch.system.jobs(3)
    local made, shortfall = pack.make({ 0.9, 0.2 }, { draw = drawer() })
    assert.same({ alone.shots, alone.shares }, { made.shots, made.shares })
    assert.is_nil(shortfall)
    for index, target in ipairs { 0.9, 0.2 } do
      assert.is_true(perch.play.replay(made.levels[index], made.shots[index]).solved)
      local share = perch.play.win_share(made.levels[index], { plays = 100, seed = 7 })
      assert.is_true(math.abs(share - target) < 0.25, share)
    end
    assert.is_true(#made.levels[2]:birds() >= #made.levels[1]:birds())
  end)

  it("keeps chosen birds, and says which places it could not fill", function()
    local supply = { perch.level.new { pieces = { { type = "BasicSmall", y = -3.26 } } } }
    local made, shortfall = pack.make({ 0.9, 0.1 }, {
      birds = { "BirdRed", "BirdBlack" },
      fixed = true,
      draw = function()
        return { table.remove(supply) }
      end,
    })
    assert.same({ 1, { "BirdRed", "BirdBlack" } }, { #made.levels, made.levels[1]:birds() })
    support.contains(shortfall, "0.10")
  end)

  it("comes from `generate`, which refuses an unknown difficulty before any work", function()
    local result = support.perch("generate", "--difficulty", "easy,tough", "-o", support.folder())
    assert.equal(2, result.status)
    support.contains(result.err, "easy, medium and hard")
  end)
end)
