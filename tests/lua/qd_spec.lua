local perch = require "perch"
local serial = require "perch.internal.serial"
local support = require "tests.support"

local qd = perch.qd

local function axes()
  return {
    { name = "a", low = -2, high = 2, cells = 8, measure = function(x) return x[1] end },
    { name = "b", low = -2, high = 2, cells = 8, measure = function(x) return x[2] end },
  }
end

local function depth(x)
  return math.abs(x[3] - 1)
end

describe("a perch.qd archive", function()
  it("keeps the lowest of each cell, and counts outliers at the edge", function()
    local archive = qd.archive { axes = axes(), ceiling = 10 }
    assert.is_true(archive:add { fitness = 5, measures = { 0.1, 0.1 } })
    assert.is_true(archive:add { fitness = 4, measures = { 0.4, 0.4 }, genome = "kept" })
    assert.is_true(archive:add { fitness = 1, measures = { 99, -99 } })
    for _, fitness in ipairs { 4, 10, 0 / 0, -math.huge } do
      assert.is_false(archive:add { fitness = fitness, measures = { 0, 0 } })
    end
    archive = serial.unpack(serial.pack(archive))
    assert.equal("kept", archive:at({ 0, 0 }).genome)
    assert.is_nil(archive:at { -1, 0 })
    assert.same({ filled = 2, coverage = 2 / 64, score = 15, best = 1, mean = 2.5 }, archive:summary())
    assert.equal(1, archive:elites()[1].fitness)
    local cells = archive:heatmap().cells
    assert.same({ 1, 4, false }, { cells[1][8], cells[5][5], cells[8][1] })
    assert.equal(1, archive:heatmap("b", "a").cells[8][1])
  end)

  it("moves a threshold by the learning rate, and still keeps the best", function()
    local archive = qd.archive { axes = axes(), ceiling = 10, learning_rate = 0.25 }
    assert.same({ true, 8 }, { archive:add { fitness = 2, measures = { 0, 0 } } })
    assert.same({ false, 4 }, { archive:add { fitness = 4, measures = { 0, 0 } } })
    assert.same({ false, -2 }, { archive:add { fitness = 9, measures = { 0, 0 } } })
    assert.equal(2, archive:at({ 0, 0 }).fitness)
  end)

  it("refuses senseless axes", function()
    support.raises("from 1 to 8 axes", qd.archive, { axes = {} })
    local axis = { name = "a", low = 1, high = 1, cells = 1 << 40 }
    support.raises("axis 1: low must be below high", qd.archive, { axes = { axis } })
    axis.high = 2
    support.raises("cells in all", qd.archive, { axes = { axis } })
    support.raises("finite ceiling", qd.archive, { axes = axes(), learning_rate = 0.5 })
    support.raises("did you mean 'b'", function() qd.archive({ axes = axes() }):heatmap("a", "bb") end)
  end)
end)

describe("perch.qd", function()
  it("fills an archive with genetic operators, leaving out the penalised", function()
    local result = qd.map_elites {
      axes = axes(),
      fitness = depth,
      penalties = { function(x) return x[1] >= 1 and 1 or 0 end },
      operators = perch.ga.operators("scripts/operators/vector.lua", { size = 3, low = -2, high = 2 }),
      iterations = 30,
    }
    assert.equal("perch.Archive (48 elites; 8 cells of a, 8 cells of b)", tostring(result.archive))
    assert.is_true(result.archive:summary().mean < 0.05 and result.operators.polynomial.improved > 0)
  end)

  it("fills one with CMA-MAE over a model's latent space", function()
    local model = { latent_size = 3 }
    function model.decode(_, points)
      local decoded = {}
      for index, z in ipairs(points) do
        assert(math.abs(z[1]) <= 3)
        decoded[index] = { z[1], z[2], -z[3] }
      end
      return decoded
    end
    local result = qd.cma_mae {
      axes = axes(),
      fitness = depth,
      model = model,
      ceiling = 4,
      learning_rate = 0.1,
      emitters = 3,
      batch = 12,
    }
    assert.equal(64, result.archive:summary().filled)
    assert.is_true(result.archive:summary().mean < 0.1)
    assert.near(-1, result.archive:at({ 0, 0 }).genome[3], 0.2)
  end)

  it("names what is wrong", function()
    local settings = { axes = axes(), fitness = depth, mean = { 0, 0, 0 } }
    support.raises("'ceiling' is required", qd.cma_mae, settings)
    settings.ceiling, settings.axes[2].measure = 1, nil
    support.raises("the axis 'b' needs a `measure`", qd.cma_mae, settings)
    settings.axes[2].measure = function() return math.huge end
    support.raises("the axis 'b' measured inf", qd.cma_mae, settings)
  end)
end)
