-- Seeded properties: whatever is written reads back. Levels and their words have theirs in their own specs.
local checkpoint = require "perch.internal.checkpoint"
local perch = require "perch"
local serial = require "perch.internal.serial"
local support = require "tests.support"

local function for_seeds(count, property)
  return function()
    local folder = support.folder()
    for seed = 1, count do
      local passed, fault = pcall(property, perch.random.new(seed), folder .. "/" .. seed)
      assert(passed, ("seed %d: %s"):format(seed, type(fault) == "table" and fault.message or fault))
    end
  end
end

local function list_of(count, make, ...)
  local list = {}
  for index = 1, count do
    list[index] = make(...)
  end
  return list
end

local function any_bytes(random)
  return string.char(table.unpack(list_of(random:integer(1, 6), random.integer, random, 1, 255)))
end

local function any_text(random)
  return utf8.char(table.unpack(list_of(random:integer(0, 6), function()
    return random:integer(1, random:pick { 0x7f, 0xd7ff })
  end)))
end

local function any_value(random, depth)
  local kind = random:integer(1, depth > 0 and 6 or 4)
  if kind <= 4 then
    local number = random:normal() * 10 ^ random:integer(-300, 300)
    return ({ number, random:integer(-1 << 53, 1 << 53), any_text(random), random:chance(0.5) })[kind]
  end
  local container = {}
  for index = 1, random:integer(0, 5) do
    container[kind == 5 and index or any_text(random)] = any_value(random, depth - 1)
  end
  return container
end

local function any_sentences(random)
  return list_of(random:integer(1, 4), function()
    return list_of(random:integer(2, 5), any_bytes, random)
  end)
end

-- Loads what a model saves, and checks that the copy saves the same bytes.
local function reloaded(model, load, path)
  assert(model:save(path))
  local copy = assert(load(path))
  assert(copy:save(path .. ".again"))
  assert.is_true(support.read(path) == support.read(path .. ".again"))
  return copy
end

describe("a round trip keeps", function()
  it("any value in JSON", for_seeds(200, function(random)
    local value = any_value(random, 3)
    assert.same(value, (perch.json.decode(perch.json.encode(value, { indent = random:chance(0.5) }))))
  end))

  it("any value in a checkpoint", for_seeds(100, function(random, path)
    local value = { any_value(random, 3), [any_bytes(random)] = random:copy() }
    checkpoint.save(path, value)
    local loaded = checkpoint.load(path)
    assert.same(value[1], loaded[1])
    assert.equal(serial.pack(value), serial.pack(loaded))
  end))

  it("any shots", for_seeds(30, function(random, path)
    local shots = list_of(random:integer(0, 5), function()
      local tap = random:chance(0.5) and random:uniform(0, 3) or nil
      return { angle = random:uniform(-80, 80), pull = random:uniform(0.1, 1), tap = tap }
    end)
    assert.same(shots, (perch.play.load_shots(assert(perch.play.save_shots(shots, path)))))
  end))

  it("any tile level", for_seeds(50, function(random, path)
    local game = perch.tiles.game { legend = { [" "] = "floor", ["#"] = "wall", ["%"] = "water" } }
    local columns = random:integer(1, 20)
    local text = table.concat(list_of(random:integer(1, 20), function()
      return table.concat(list_of(columns, random.pick, random, { " ", "#", "%" })) .. "\n"
    end))
    assert(assert(game:parse(text)):save(path))
    assert.equal(text, assert(game:load(path)):text())
  end))

  it("an embedding of any words", for_seeds(10, function(random, path)
    local embedding = assert(perch.embedding.train(any_sentences(random),
      { size = random:integer(1, 40), epochs = 1 }))
    local copy, word = reloaded(embedding, perch.embedding.load, path), random:pick(embedding:words())
    assert.same({ embedding:words(), embedding:vector(word) }, { copy:words(), copy:vector(word) })
  end))

  it("a VAE of any shape", for_seeds(15, function(random, path)
    local sentences = any_sentences(random)
    local vae = assert(perch.vae.train(sentences, { embedding_size = random:pick { 0, 1, 17 },
      encoder_size = random:integer(1, 35), decoder_size = random:integer(1, 35), epochs = 1,
      latent_size = random:integer(1, 20), latent_every_step = random:chance(0.5), embedding_epochs = 0,
      notes = "\0" .. any_bytes(random) }))
    local copy, zs = reloaded(vae, perch.vae.load, path), vae:encode(sentences)
    assert.same({ vae:info(), vae:notes(), zs }, { copy:info(), copy:notes(), (copy:encode(sentences)) })
    assert.same(vae:decode(zs, { temperature = 1 }), copy:decode(zs, { temperature = 1 }))
  end))

  it("a GAN of any shape", for_seeds(15, function(random, path)
    local patch = random:integer(1, 2)
    local gan = perch.gan.new { alphabet = ("%\n\xff\"a"):sub(1, random:integer(2, 5)), patch = patch,
      rows = patch * random:integer(1, 6), columns = patch * random:integer(1, 6), latent_size = 3,
      width = random:integer(1, 9) / 128, depth = random:integer(1, 3), attention = random:chance(0.5),
      normalise = random:chance(0.5), seed = random:seed() }
    local zs = list_of(4, random.normals, random, 3)
    gan:train(gan:decode(zs), { batch = 2 })
    assert.same(gan:decode(zs), reloaded(gan, perch.gan.load, path):decode(zs))
  end))
end)

describe("a checkpoint with a true checksum", function()
  for cause, bytes in pairs {
    ["a saved value has the unknown type _LOADED"] =
      ("<c1s1s1c1I4"):pack("C", "perch.level", "_LOADED", "L", 0),
    ["a saved value has the unknown type perch.Level"] =
      ("<c1s1s1c1I4"):pack("C", "perch.level", "perch.Level", "L", 0),
    ["a saved value is damaged"] = ("<c1I4"):pack("R", 9),
    ["a saved cache is damaged"] =
      ("<c1s1s1s8"):pack("O", "perch.ga.cache", "perch.ga.Cache", ("<jjj"):pack(1, 1 << 30, 0)),
  } do
    it("is refused by name when " .. cause, function()
      local first_line = ("perch checkpoint 1 %s\n"):format(require("perch.core.digest").sha256(bytes))
      local path = support.file("a.checkpoint", first_line .. bytes)
      support.raises(path .. ": " .. cause, checkpoint.load, path)
    end)
  end
end)
