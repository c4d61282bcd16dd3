local perch = require "perch"
local support = require "tests.support"

describe("perch.breeder", function()
  local model = assert(perch.model.load())

  local function texts(levels)
    local list = {}
    for index, level in ipairs(levels) do
      list[index] = level:xml()
    end
    return list
  end

  it("offers different levels that stand, with the favourites first", function()
    local session = perch.breeder.new { model = model, count = 4, seed = 1 }
    local first = texts(session.levels)
    local second = session:pick { 3, 1, 3 }
    assert.same({ first[3], first[1] }, { second[1]:xml(), second[2]:xml() })
    assert.same({ 2, 4 }, { session.generation, #second })
    local summary = perch.measures.summarise(second)
    assert.same({ 1, 0 }, { summary.stable, summary.duplicates })
    assert.same(first, texts(session:undo()))
    assert.same(first, texts(session:undo()))
    support.raises("there is no level 5; pick from 1 to 4", session.pick, session, { 5 })
  end)

  it("follows a steady taste", function()
    local function size_of_children(taste)
      local session = perch.breeder.new { model = model }
      for _ = 1, 6 do
        local best = 1
        for place, level in ipairs(session.levels) do
          best = taste * #level > taste * #session.levels[best] and place or best
        end
        session:pick { best }
      end
      return perch.measures.summarise({ table.unpack(session.levels, 2) }).medians.pieces
    end
    assert.is_true(size_of_children(1) > 1.5 * size_of_children(-1))
  end)
end)
