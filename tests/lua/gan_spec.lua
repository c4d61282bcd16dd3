local gan = require "perch.gan"
local random = require "perch.random"
local serial = require "perch.internal.serial"
local support = require "tests.support"
local system = require "perch.system"

local GRIDS = { "aaaaa" .. "abbba" .. "aacaa", "bbbbb" .. "baaab" .. "cbbbb" }

local function small(changes)
  local settings = { alphabet = "abc", rows = 3, columns = 5, width = 1 / 16, latent_size = 4, seed = 1 }
  for name, value in pairs(changes or {}) do
    settings[name] = value
  end
  return gan.new(settings)
end

local function latents(count)
  local source, list = random.new(3), {}
  for index = 1, count do
    list[index] = source:normals(4)
  end
  return list
end

local function lesson(count, loss)
  return { iterations = count, batch = 16, generator_rate = 2e-3, discriminator_rate = 2e-3, loss = loss }
end

local function bytes_of(network)
  local path = support.folder() .. "/model.safetensors"
  assert(network:save(path))
  return support.read(path), path
end

describe("perch.gan", function()
  for _, loss in ipairs { "hinge", "logistic" } do
    it("learns both of two grids with the " .. loss .. " loss", function()
      local network, counts = small(), {}
      network:train(GRIDS, lesson(300, loss))
      for _, grid in ipairs(network:decode(latents(100))) do
        counts[grid] = (counts[grid] or 0) + 1
      end
      assert.is_true(counts[GRIDS[1]] >= 15 and counts[GRIDS[2]] >= 15)
      assert.is_true(counts[GRIDS[1]] + counts[GRIDS[2]] >= 70)
    end)
  end

  it("has the paper's generator at width 1", function()
    local convolutions = 32 * 12 * 512 + 9 * (512 * 256 + 256 * 128 + 128 * 8) + 512 + 256 + 128 + 8
    local normalisation = 4 * (512 + 256 + 128)
    local attention = 256 * (2 * 32 + 256) + 128 * (2 * 16 + 128) + 2
    local network = gan.new { alphabet = "w.A+g123", rows = 12, columns = 16, width = 1 }
    assert.equal(convolutions + normalisation + attention, network:info().weights)
  end)

  it("makes grids of any size", function()
    for _, size in ipairs { { 1, 1, 1 }, { 9, 13, 2 }, { 2, 31, 5 } } do
      local network = small { rows = size[1], columns = size[2], depth = size[3] }
      network:train({ ("a"):rep(size[1] * size[2]) }, { batch = 3 })
      assert.equal(size[1] * size[2], #network:decode(latents(1))[1])
    end
  end)

  it("places each unique symbol once, and keeps a grid that already has it once", function()
    local network, kept = small(), 0
    for _, grid in ipairs(network:decode(latents(40), { unique = "bc" })) do
      assert.same({ "b", "c" }, { grid:gsub("[ac]", ""), (grid:gsub("[ab]", "")) })
    end
    network:train(GRIDS, lesson(150))
    local plain, placed = network:decode(latents(40)), network:decode(latents(40), { unique = "c" })
    for index, grid in ipairs(plain) do
      kept = kept + (grid:find "^[ab]*c[ab]*$" and placed[index] == grid and 1 or 0)
    end
    assert.is_true(kept >= 20)
  end)

  it("trains to the same bytes for any number of jobs, and across a checkpoint", function()
    local jobs, whole, halves = system.jobs(), small(), small()
    system.jobs(1)
    whole:train(GRIDS, lesson(6))
    system.jobs(3)
    halves:train(GRIDS, lesson(3))
    halves = serial.copy(halves)
    halves:train(GRIDS, lesson(3))
    system.jobs(jobs)
    assert.equal(bytes_of(whole), (bytes_of(halves)))
    assert.not_equal(bytes_of(whole), (bytes_of(small())))
  end)

  it("reads back what it saved", function()
    local network = small()
    network:train(GRIDS, lesson(5))
    local loaded = assert(gan.load(select(2, bytes_of(network))))
    assert.same(network:info(), loaded:info())
    assert.same(network:decode(latents(40)), loaded:decode(latents(40)))
    loaded:train(GRIDS, lesson(1))
    assert.equal(6, loaded:info().iterations)
  end)

  it("refuses a damaged, newer or lying file by name", function()
    local bytes = bytes_of(small())
    local function edited(from, to)
      local changed, count = bytes:gsub(from, to, 1)
      assert.equal(1, count)
      return changed
    end
    for _, case in ipairs {
      { "", "" },
      { "wwww\nw..w\nwwww\n", "" },
      { bytes:sub(1, 40), "" },
      { bytes:sub(1, -5), "" },
      { bytes:sub(1, -2) .. string.char(bytes:byte(-1) ~ 1), "damaged" },
      { edited('(version":")%d', "%19"), "newer" },
      { edited("perch%.gan", "perch.vae"), "perch.vae" },
      { edited('"rows":"3"', '"rows":"9"'), "as the settings need" },
      { edited('"iterations":"0"', '"iterations":"7"'), "damaged" },
    } do
      local path = support.file("bad.safetensors", case[1])
      local network, message = gan.load(path)
      assert.is_nil(network)
      support.contains(message, path)
      support.contains(message, case[2])
    end
  end)

  it("refuses bad arguments", function()
    local network = small()
    support.raises("required", gan.new)
    support.raises("'width'", small, { widht = 1 })
    support.raises("'width'", small, { width = 0 })
    support.raises("the same", small, { alphabet = "aba" })
    support.raises("limit", small, { rows = 256, columns = 256, width = 4, depth = 1 })
    support.raises("at least one grid", network.train, network, {})
    support.raises("15 bytes", network.train, network, { "abc" })
    support.raises("cell 15 of grid 1", network.train, network, { ("a"):rep(14) .. "x" })
    support.raises("latent vector", network.decode, network, { { 1, 2, 3 } })
    support.raises("latent vector", network.decode, network, { { 1, 2, 3, 0 / 0 } })
    support.raises("not in the alphabet", network.decode, network, latents(1), { unique = "x" })
    support.raises("too many", network.decode, network, latents(1), { unique = "abc" })
    assert.equal(15, #network:decode({ { 1e300, -1e300, 0, 0 } }, { unique = "c" })[1])
    network:close()
    support.raises("closed", network.decode, network, latents(1))
  end)
end)
