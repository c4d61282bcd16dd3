local perch = require "perch"
local support = require "tests.support"

local shipped = assert(perch.model.load(perch.model.shipped))
local TINY = { encoder_size = 16, decoder_size = 32, latent_size = 8, embedding_size = 8, validation = 0 }

local function tiny(changes)
  for name, value in pairs(TINY) do
    changes[name] = value
  end
  return changes
end

local function tower(material, floors)
  local level = perch.level.new()
  for _ = 1, floors do
    level:drop { type = "RectFat", material = material, x = floors }
  end
  level:drop { type = "BasicSmall", x = floors }
  return level
end

describe("a trained model", function()
  local levels = { tower("wood", 2), tower("ice", 3), tower("stone", 4) }
  local model = assert(perch.model.train(levels, tiny { epochs = 300, learning_rate = 0.01, word_drop = 0 }))

  it("gives back the levels that it learnt, with birds", function()
    for index, level in ipairs(model:decode(model:encode(levels))) do
      assert.same(model.codec:encode(levels[index]), (model.codec:encode(level)))
      assert.is_true(#level:birds() > 0)
    end
  end)

  it("interpolates from one level to another", function()
    local steps = model:interpolate(levels[1], levels[3], 5)
    assert.same({ 5, #levels[1], #levels[3] }, { #steps, #steps[1], #steps[5] })
  end)

  it("is whole in its file", function()
    local path = support.folder() .. "/towers.safetensors"
    assert(model:save(path))
    local loaded = assert(perch.model.load(path))
    assert.equal("rows", loaded.codec.kind)
    assert.equal(model:sample(1)[1]:xml(), loaded:sample(1)[1]:xml())
  end)

  it("says what each level lost, and which were left out", function()
    local hanging = perch.level.new { pieces = { { type = "RectBig", x = 0, y = 2 } } }
    local heard = {}
    local function on_loss(index, losses)
      heard[index] = losses[1]
    end
    local mixed = { levels[1], hanging, perch.level.new() }
    assert(perch.model.train(mixed, tiny { epochs = 1, on_loss = on_loss }))
    assert.is_nil(heard[1])
    support.contains(heard[2], "lower")
    support.contains(heard[3], "left out")
  end)

  it("refuses a network that was trained on other words", function()
    local path = support.folder() .. "/prose.safetensors"
    assert(perch.vae.train({ { "to", "be" } }, tiny { epochs = 1 }):save(path))
    support.contains(select(2, perch.model.load(path)), path .. ": this model was not trained on levels")
  end)
end)

describe("the first release's model", function()
  it("gives large, different levels that stand", function()
    local summary = perch.measures.summarise(shipped:sample(30, { seed = 11 }))
    assert.is_true(summary.stable >= 0.9)
    assert.equal(0, summary.duplicates)
    assert.is_true(summary.medians.pieces >= 30)
  end)

  it("decodes a vector the same alone, in a batch, and on any number of threads", function()
    local zs, jobs = shipped:latents(20, 3), perch.system.jobs()
    for _, temperature in ipairs { 0, 0.7 } do
      perch.system.jobs(3)
      local together = shipped:decode(zs, { temperature = temperature })
      perch.system.jobs(1)
      assert.equal(together[17]:xml(), shipped:decode({ zs[17] }, { temperature = temperature })[1]:xml())
    end
    perch.system.jobs(jobs)
  end)

  it("makes levels that its own guide accepts, unless it decodes plainly", function()
    local function refusals(guided)
      local count = 0
      for _, words in ipairs(select(2, shipped:sample(20, { guided = guided, words = true }))) do
        count = count + #select(2, perch.sentence.decode(words, { supported = true }))
      end
      return count
    end
    assert.equal(0, refusals(true))
    assert.is_true(refusals(false) > 0)
  end)

  it("is kept out of loops by the guide", function()
    local function longest_run(guided)
      local longest = 0
      for _, words in ipairs(select(2, shipped:sample(200, { guided = guided, words = true }))) do
        local run = 0
        for place, word in ipairs(words) do
          run = word == words[place - 1] and word:find "^%u" and run + 1 or 1
          longest = math.max(longest, run)
        end
      end
      return longest
    end
    assert.equal(4, longest_run(true))
    assert.is_true(longest_run(false) > 4)
  end)

  it("keeps to forbidden blocks, a pig limit and a mask", function()
    local function left_half(pieces)
      return pieces[#pieces].x < 4
    end
    for _, level in ipairs(shipped:sample(8, { forbidden = { "wood" }, max_pigs = 1, mask = left_half })) do
      assert.equal(0, level:count { material = "wood" })
      assert.is_true(level:count { kind = "pig" } <= 1)
      for _, piece in level:pieces() do
        assert.is_true(piece.x < 4)
      end
    end
  end)

  it("passes on a mask's error, and names a bad vector or option", function()
    support.raises("no thanks", shipped.sample, shipped, 2, { mask = function() error "no thanks" end })
    support.raises("latent vector", shipped.decode, shipped, { { 1, 2 } })
    support.raises("guided", shipped.sample, shipped, 1, { guidde = false })
  end)
end)

describe("a model of any kind", function()
  it("is any table with a latent size and a decoder", function()
    local own = { latent_size = 2, decode = function() end }
    assert.equal(own, perch.model.resolve(own))
    support.raises("latent_size", perch.model.resolve, { decode = own.decode })
    support.raises("decode", perch.model.resolve, { latent_size = 2 })
  end)

  it("may be a script", function()
    assert.equal(6, assert(perch.model.load "scripts/models/towers.lua").latent_size)
    support.contains(select(2, perch.model.load "scripts/objectives/pigs.lua"), "pigs.lua: a model's script")
    support.contains(select(2, perch.model.load "absent.lua"), "absent.lua")
  end)

  it("is loaded by its file's kind", function()
    assert.equal("zelda", assert(perch.model.load "models/zelda.safetensors").game.name)
  end)
end)

describe("the guide", function()
  it("weighs pieces by the rules", function()
    local seesaw = { "SquareSmall:wood@0", "RectBig:wood@0", "SquareTiny:stone@0.9" }
    assert.same({}, select(2, perch.sentence.decode(seesaw, { supported = true })))
    local rules = perch.physics.rules { stone = { density = 50 } }
    assert.same({ 3 }, select(2, perch.sentence.decode(seesaw, { supported = true, rules = rules })))
  end)
end)
