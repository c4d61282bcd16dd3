-- The default model: sampling, encoding and fine-tuning.
local perch = require "perch"
local support = require "tests.support"

local default = assert(perch.model.load())

local function ignore() end

-- Levels in a style that the default model does not make: rows of stone towers, in a scene of their own.
local function towers(count, seed)
  local levels, random = {}, perch.random.new(seed)
  for index = 1, count do
    local level, pitch = perch.level.new { scene = { slingshot_x = -10 } }, random:integer(10, 16) / 10
    for _ = 1, random:integer(2, 4) do
      local type = random:pick { "SquareHole", "SquareSmall" }
      for column = -1, 1 do
        level:drop { type = type, material = "stone", x = 12 + column * pitch }
      end
    end
    level:drop { type = "BasicSmall", x = 12 }
    levels[index] = level
  end
  return levels
end

describe("the default model", function()
  it("has 48 latent numbers, and knows every word of its codec", function()
    assert.same({ 48, "pieces", 0 }, { default.latent_size, default.codec.kind, default.temperature })
    assert.same(default.codec:vocabulary(), default.vae:words())
    assert.is_nil(default:training_index())
  end)

  it("gives large, different levels that stand", function()
    local summary = perch.measures.summarise(default:sample(30, { seed = 11 }))
    assert.same({ 1, 0 }, { summary.stable, summary.duplicates })
    assert.is_true(summary.medians.pieces >= 30)
  end)

  it("uses every block, and slopes", function()
    local seen = {}
    for _, level in ipairs(default:sample(200)) do
      for _, piece in level:pieces() do
        seen[piece.type] = true
        seen.slope = seen.slope or piece.kind == "platform" and piece.rotation % 90 ~= 0
      end
    end
    for _, type in ipairs(perch.level.types) do
      assert.is_true(seen[type], type)
    end
    assert.is_true(seen.slope)
  end)

  it("gives the words of just what the guide took", function()
    local levels, sentences = default:sample(40, { words = true, temperature = 1.2 })
    for index, words in ipairs(sentences) do
      local again, refused = perch.sentence.decode(words, { supported = true })
      again:set_birds(levels[index]:birds())
      assert.same({ levels[index]:xml(), {} }, { again:xml(), refused })
    end
  end)

  it("keeps to forbidden blocks, a pig limit and a mask", function()
    local function low(pieces)
      return pieces[1].y < -1
    end
    for _, level in ipairs(default:sample(6, { forbidden = { "wood" }, max_pigs = 1, mask = low })) do
      assert.equal(0, level:count { material = "wood" })
      assert.is_true(level:count { kind = "pig" } <= 1 and level:bounds().top < 0.5)
    end
  end)

  it("shows a mask its pieces from left to right", function()
    local pairs_seen = 0
    default:sample(4, { mask = function(pieces)
      pairs_seen = pairs_seen + #pieces - 1
      return assert(pieces[1].x <= pieces[#pieces].x)
    end })
    assert.is_true(pairs_seen > 0)
  end)
end)

describe("encoding", function()
  local built = assert(perch.builder.build_all(6, { seed = 99, structures = 1, verify = false }))

  it("gives levels back nearer to their sources than to others, and refines them", function()
    local refined = default:decode(default:encode(built, { on_loss = ignore }))
    local means = default:decode(default:encode(built, { refine = false, on_loss = ignore }))
    local gain = 0
    for index, source in ipairs(built) do
      local own = perch.measures.coverage(refined[index], source)
      assert.is_true(own > perch.measures.coverage(refined[index], built[index % #built + 1]))
      gain = gain + own - perch.measures.coverage(means[index], source)
    end
    assert.is_true(gain > 0.1)
  end)

  it("gives a level the same vector alone or in a list", function()
    assert.same(default:encode({ built[2] })[1], default:encode({ built[1], built[2] })[2])
  end)

  it("says so when a model cannot express a level", function()
    local function losses_of(model, level)
      local heard = {}
      model:encode({ level }, { on_loss = function(_, losses) heard = losses end })
      return table.concat(heard, "\n")
    end
    local old, huge = assert(perch.model.load(perch.model.shipped)), perch.level.new()
    for index = 1, 300 do
      huge:drop { type = index % 2 == 0 and "RectTiny" or "SquareTiny", x = index * index % 97 / 7 }
    end
    assert.equal("", losses_of(default, default:sample(1)[1]))
    support.contains(losses_of(old, towers(1, 1)[1]), "the model lacks")
    support.contains(losses_of(default, huge), "the model says at most")
    support.contains(losses_of(default, perch.level.new { pieces = { { type = "TNT", y = 4 } } }), "lower")
  end)
end)

describe("fine-tuning", function()
  local examples = towers(14, 1)
  local tuned, history = assert(default:fine_tune(examples, { patience = 1, learning_rate = 0.003 }))

  it("learns the examples' style, place and scene", function()
    local alike = 0
    for _, level in ipairs(tuned:sample(40)) do
      local squares = level:count { type = "SquareHole" } + level:count { type = "SquareSmall" }
      if squares >= 6 and squares == level:count { material = "stone" } and level:bounds().left > 9 then
        alike = alike + 1
      end
      assert.equal(-10, level:scene().slingshot_x)
    end
    assert.is_true(alike >= 32, alike)
  end)

  it("stops when the held-out loss does, and keeps the best epoch", function()
    local best = tuned.vae:info().epochs
    assert.equal(best + 1, #history)
    for _, row in ipairs(history) do
      assert.is_true(row.validation_loss >= history[best].validation_loss)
    end
  end)

  it("remembers its training levels in its file, and generate leaves their copies out", function()
    local path = support.folder() .. "/towers.safetensors"
    assert(tuned:save(path))
    local loaded, index = assert(perch.model.load(path)), perch.measures.index(examples)
    assert.equal(#examples, #loaded:training_index())
    assert.equal(tuned:sample(1)[1]:xml(), loaded:sample(1)[1]:xml())
    local result = perch.generate.levels { model = loaded, count = 10 }
    assert.is_true(result.rejected["copied a training level"] > 0)
    for _, level in ipairs(result.levels) do
      assert.is_nil(index:find(level))
    end
  end)

  it("refuses what it cannot do", function()
    local old = assert(perch.model.load(perch.model.shipped))
    support.raises("pieces codec", old.fine_tune, old, examples)
    support.raises("decoder_size", default.fine_tune, default, examples, { decoder_size = 8 })
    support.raises("no words", default.fine_tune, default, { perch.level.new() }, { on_loss = ignore })
  end)
end)

describe("a fine-tuned model's guide", function()
  it("puts nothing on an ornament that the examples leave bare", function()
    local bare_types = require("perch.internal.model_examples").bare_types
    local level = perch.sentence.decode { "TNT", "at=0", "Circle", "at=0" }
    local bare = bare_types { level }
    assert.same({ true, false }, { bare.Circle, bare.TNT or false })
    local function height(notes)
      local settings = { encoder_size = 2, decoder_size = 8, latent_size = 1, epochs = 150 }
      settings.notes, settings.word_drop, settings.learning_rate = notes, 0, 0.03
      local network = assert(perch.vae.train({ { "wide=1", "tall=2", "TNT", "at=0", "at=0" } }, settings))
      return #perch.model.from_vae(network):decode({ { 0 } })[1]
    end
    assert.same({ 2, 1 }, { height '{"codec":"pieces"}', height '{"codec":"pieces","bare":{"TNT":true}}' })
  end)
end)

describe("the notes of a model", function()
  local function read(notes)
    local sizes = { encoder_size = 1, decoder_size = 1, latent_size = 1, epochs = 1, notes = notes }
    return perch.model.from_vae(assert(perch.vae.train({ { "TNT", "at=0" } }, sizes)))
  end

  it("are refused when they are damaged", function()
    assert.equal(1, #assert(read '{"codec":"pieces","levels":"AAAB "}'):training_index())
    support.contains(select(2, read '{"codec":"pieces","levels":"AAZZ "}'), "training levels")
    support.contains(select(2, read '{"codec":"pieces","levels":7}'), "training levels")
    support.contains(select(2, read '{"codec":"pieces","temperature":-1}'), "temperature")
    support.contains(select(2, read '{"codec":"pieces","scene":"scene:0"}'), "does not describe")
  end)
end)

describe("a fine-tuned model of Perch 0.2", function()
  it("gives its level, its scene, its temperature and its training level", function()
    local model = assert(perch.model.load "tests/fixtures/0.2/fine-tuned.safetensors")
    local levels, sentences = model:decode({ { 0, 0 } }, { words = true })
    local expected = "wide=1 tall=1 axis=2 RectFat of=stone at=0 BasicSmall at=0"
    assert.equal(expected, table.concat(sentences[1], " "))
    assert.same({ kind = "block", type = "RectFat", material = "stone", x = 2, y = -3.27, rotation = 0 },
      levels[1]:get(1))
    assert.same({ -10, 0.7 }, { levels[1]:scene().slingshot_x, model.temperature })
    assert.equal(1, model:training_index():find(levels[1]))
  end)
end)
