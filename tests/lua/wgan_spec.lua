local gan = require "perch.gan"
local random = require "perch.random"
local serial = require "perch.internal.serial"
local support = require "tests.support"
local system = require "perch.system"

local GRIDS = { "aaaaaa" .. "abbbba" .. "aaccaa" .. "aaaaaa", "bbbbbb" .. "baaaab" .. "cbbbbc" .. "bbbbbb" }

local function small(patch, attention)
  return gan.new {
    alphabet = "abc",
    rows = 4,
    columns = 6,
    patch = patch,
    depth = 1,
    width = 1 / 8,
    latent_size = 4,
    attention = attention or false,
  }
end

local function train(network, iterations, penalty)
  return network:train(GRIDS, {
    loss = "wasserstein",
    iterations = iterations,
    penalty = penalty,
    discriminator_steps = 3,
    batch = 16,
    generator_rate = 2e-3,
    discriminator_rate = 2e-3,
  })
end

local function sample(network)
  local source, latents = random.new(3), {}
  for index = 1, 100 do
    latents[index] = source:normals(4)
  end
  return network:decode(latents)
end

describe("WGAN-GP", function()
  it("learns both of two grids through patches", function()
    local network, counts = small(2), { [GRIDS[1]] = 0, [GRIDS[2]] = 0 }
    train(network, 400)
    for _, grid in ipairs(sample(network)) do
      counts[grid] = (counts[grid] or 0) + 1
    end
    assert.is_true(counts[GRIDS[1]] >= 15 and counts[GRIDS[2]] >= 15)
    assert.is_true(counts[GRIDS[1]] + counts[GRIDS[2]] >= 70)
  end)

  it("keeps the critic's distance near the true one only with the penalty", function()
    local farthest = math.sqrt(2 * #GRIDS[1])
    local held, loose = small(1), small(1)
    train(held, 30)
    train(loose, 30, 0)
    local report = train(held, 5)
    assert.is_true(report.penalty > 0 and report.discriminator_loss < 0)
    assert.is_true(-report.discriminator_loss < farthest)
    assert.is_true(-train(loose, 5, 0).discriminator_loss > 2 * farthest)
  end)

  it("gives the same bytes on any jobs, and after a resume", function()
    local jobs, whole, first = system.jobs(), small(2), small(2)
    system.jobs(1)
    train(whole, 6)
    system.jobs(2)
    train(first, 3)
    local resumed = serial.copy(first)
    train(resumed, 3)
    system.jobs(jobs)
    assert.equal(serial.pack(whole), serial.pack(resumed))
  end)

  it("keeps its patch in its file, which names none of 1", function()
    for patch = 1, 2 do
      local network, path = small(patch), support.folder() .. "/model.safetensors"
      assert(network:save(path))
      assert.equal(patch, gan.load(path):info().patch)
      assert.same(sample(network), sample(gan.load(path)))
      assert.equal(patch > 1, support.read(path):find '"patch"' ~= nil)
    end
  end)

  it("refuses attention, and a patch that does not fit", function()
    support.raises("without 'attention'", train, small(1, true), 1)
    support.raises("'patch' is 4; it must divide the rows and the columns", small, 4)
    support.raises("penalty", train, small(1), 1, -1)
  end)
end)
