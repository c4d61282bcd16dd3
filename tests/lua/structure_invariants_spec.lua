-- Seeded property tests: random limits, and long random chains of operators.
local perch = require "perch"

local structure, GROUND, DUST = perch.structure, perch.level.ground, 1e-5

local INITIALISERS = { "random", "non_overlapping", "discrete", "discrete_non_overlapping", "compound" }
local FREE = { "sample", "common", "type", "rotation", "x", "y", "material" }
local BUILDING = { "splice", "drop", "drop", "bridge", "frame", "frame", "remove", "mirror" }
local IS_CROSSOVER = { sample = true, common = true, splice = true }

local function draw_limits(random)
  local fewest, left = random:integer(1, 6), random:uniform(-6, 4)
  return {
    min_blocks = fewest,
    max_blocks = fewest + random:integer(0, 20),
    left = left,
    right = left + random:pick { 0, 1, 4, 8 },
    top = random:uniform(-2, 6),
    grid = random:uniform(0.05, 1),
    step = random:uniform(0.1, 4),
    materials = table.move(random:shuffle { "wood", "stone", "ice" }, 1, random:integer(1, 3), 1, {}),
  }
end

local function pieces_of(level, filter)
  local list = {}
  for _, piece in level:pieces(filter) do
    list[#list + 1] = piece
  end
  return list
end

-- How often each block occurs in these levels.
local function tally(...)
  local counts = {}
  for _, level in ipairs { ... } do
    for _, p in level:pieces { kind = "block" } do
      local name = table.concat({ p.type, p.material, p.x, p.y, p.rotation }, " ")
      counts[name] = (counts[name] or 0) + 1
    end
  end
  return counts
end

local function check_limits(level, limits)
  assert(level:count { kind = "block" } <= limits.max_blocks, "too many blocks")
  for _, block in level:pieces { kind = "block" } do
    assert(block.x >= limits.left - DUST and block.x <= limits.right + DUST, "x is outside")
    assert(block.y <= limits.top + DUST and perch.level.bounds(block).bottom > GROUND, "y is outside")
    assert(block.rotation % 45 == 0 and block.rotation >= 0 and block.rotation < 180, "odd rotation")
    assert(table.concat(limits.materials):find(block.material), "forbidden material")
  end
end

-- Each block lies on the ground or on another piece, and in none.
local function check_built(level)
  assert(#level:overlaps() == 0, "pieces overlap")
  for index, block in level:pieces { kind = "block" } do
    local others = level:copy()
    others:remove(index)
    block.y = block.y - 0.04
    assert(others:collides(block) or perch.level.bounds(block).bottom < GROUND, "a block hangs")
  end
end

local function check_crossover(name, a, b, children)
  local inherited, offered = tally(table.unpack(children)), tally(a, b)
  if name == "common" then
    assert.same(offered, inherited)
  elseif name == "sample" then
    for block, count in pairs(inherited) do
      assert(count == 1 and offered[block], "a block is new or repeated")
    end
  end
end

-- Applies an operator to a copy of `a`, and checks what holds for every operator.
local function vary(operators, name, a, b, seed)
  local before, partner, child = a:xml(), b:xml(), a:copy()
  if IS_CROSSOVER[name] then
    local children = { operators[name](a, b, perch.random.new(seed)) }
    assert(a:xml() == before and b:xml() == partner, "a parent changed")
    check_crossover(name, a, b, children)
    child = children[1]
  elseif not operators[name](child, perch.random.new(seed)) then
    assert(child:xml() == before, "it changed a level and said that it did not")
  end
  return child
end

-- Runs chains of operators from many seeds. A failure names the seed and the operator.
local function for_chains(names, found, check)
  local changes = {}
  for seed = 1, 60 do
    local random = perch.random.new(seed)
    local limits = draw_limits(random)
    local operators = structure.operators(limits)
    local pair = { found(operators, random), found(operators, random) }
    for step = 1, 30 do
      local name, turn = random:pick(names), step % 2 + 1
      local ok, message = pcall(function()
        local parent = pair[turn]
        local child = vary(operators, name, parent, pair[3 - turn], random:seed())
        check_limits(child, limits)
        check(child, parent, limits)
        pair[turn], changes[name] = child, changes[name] or child:xml() ~= parent:xml()
      end)
      assert(ok, ("seed %d, step %d, %s: %s"):format(seed, step, name, message))
    end
  end
  for _, name in ipairs(names) do
    assert(changes[name], name .. " never acted")
  end
end

describe("for any limits,", function()
  it("initialisers keep to them", function()
    for seed = 1, 60 do
      local random = perch.random.new(seed)
      local limits = draw_limits(random)
      for _, name in ipairs(INITIALISERS) do
        local level = structure.operators(limits)[name](random)
        check_limits(level, limits)
        if name:find "non_overlapping" then
          assert.equal(0, #level:overlaps())
        else
          assert.is_true(#level >= limits.min_blocks)
        end
      end
    end
  end)

  it("free-form operators keep to them, and crossovers only pass blocks on", function()
    for_chains(FREE, function(operators, random)
      return operators.random(random)
    end, function(child, _, limits)
      assert(#child >= limits.min_blocks, "too few blocks")
    end)
  end)

  it("building operators leave each block supported, and the terrain and birds alone", function()
    for_chains(BUILDING, function(_, random)
      local level = perch.level.new { birds = { "BirdBlue" }, scene = { slingshot_x = -9 } }
      level:add { type = "Platform", x = random:uniform(-4, 6), y = random:uniform(-3.5, 0), scale_x = 4 }
      return level
    end, function(child, parent, limits)
      check_built(child)
      assert(#child - 1 >= math.min(#parent - 1, limits.min_blocks), "too few blocks")
      assert.same(pieces_of(parent, { kind = "platform" }), pieces_of(child, { kind = "platform" }))
      assert.same({ parent:birds(), parent:scene() }, { child:birds(), child:scene() })
    end)
  end)

  it("the order of a level's pieces changes no operator's result", function()
    local operators, random = structure.operators { min_blocks = 3, max_blocks = 30 }, perch.random.new(1)
    for seed = 1, 20 do
      local level, partner = operators.compound(random), operators.compound(random)
      for _, names in ipairs { FREE, BUILDING } do
        for _, name in ipairs(names) do
          local shuffled = perch.level.new { pieces = random:shuffle(pieces_of(level)) }
          local expected = vary(operators, name, level, partner, seed)
          assert.same(tally(expected), tally(vary(operators, name, shuffled, partner, seed)))
        end
      end
    end
  end)
end)
