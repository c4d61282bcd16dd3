local perch = require "perch"
local serial = require "perch.internal.serial"
local support = require "tests.support"

local vae = perch.vae

local sentences = {}
for index = 1, 12 do
  sentences[index] = {}
  for place = 1, 2 + index % 4 do
    sentences[index][place] = "w" .. (index * place + place // 2) % 23
  end
end

local function small(changes)
  local settings = { embedding_size = 12, encoder_size = 16, decoder_size = 40, latent_size = 6, epochs = 6 }
  settings.batch_size, settings.learning_rate, settings.validation, settings.embedding_epochs = 4, 0.01, 0, 2
  for name, value in pairs(changes or {}) do
    settings[name] = value
  end
  return settings
end

local function bytes_of(changes)
  return serial.pack { assert(vae.train(sentences, small(changes))) }
end

local model, history = assert(vae.train(sentences, small { epochs = 300, word_drop = 0.1, notes = "a\0b" }))

describe("training", function()
  it("learns to rebuild its sentences from their latent vectors", function()
    assert.is_true(history[1].reconstruction > 2 and history[300].reconstruction < 0.2)
    assert.same(sentences, model:decode((model:encode(sentences))))
    local info = model:info()
    assert.same({ 12, 5, 300, 6 }, { info.sentences, info.longest, info.epochs, info.latent_size })
    assert.equal("a\0b", model:notes())
  end)

  it("can fit its prior to the posteriors, and still rebuild its sentences", function()
    local steady = vae.train(sentences, small { epochs = 300, word_drop = 0.1, latent_every_step = true })
    for _, trained in ipairs { model, steady } do
      local fitted = trained:fit_prior(sentences)
      local means = fitted:encode(sentences)
      assert.same(sentences, fitted:decode(means))
      for axis = 1, 6 do
        local mean, square = 0, 0
        for _, z in ipairs(means) do
          mean, square = mean + z[axis] / 12, square + z[axis] ^ 2 / 12
        end
        assert.near(0, mean, 1e-4)
        assert.is_true(square > 0 and square < 1)
      end
    end
    support.raises("no sentences", model.fit_prior, model, {})
  end)

  it("has the paper's sizes by default", function()
    local info = vae.train({ { "a", "b" } }, { epochs = 1 }):info()
    local sizes = { info.embedding_size, info.encoder_size, info.decoder_size, info.latent_size }
    assert.same({ 50, 400, 800, 60 }, sizes)
  end)

  it("follows the KL schedule of the paper's code", function()
    local tiny = small { epochs = 500, batch_size = 12, encoder_size = 1, decoder_size = 1 }
    local _, rows = assert(vae.train(sentences, tiny))
    for _, epoch in ipairs { 1, 251, 252, 500 } do
      assert.near(0.01 * math.max(0, epoch - 251) / 501, rows[epoch].kl_weight, 1e-15)
    end
  end)

  it("ramps the linear schedule to beta, which squeezes the KL", function()
    local function rows_at(beta)
      local changes = { epochs = 40, kl_schedule = "linear", kl_start = 2, kl_ramp = 4, beta = beta }
      return select(2, assert(vae.train(sentences, small(changes))))
    end
    local tight, free = rows_at(4), rows_at(0)
    assert.same({ 0, 4 }, { tight[2].kl_weight, tight[7].kl_weight })
    assert.is_true(tight[4].kl_weight > 1 and tight[4].kl_weight < 2)
    assert.is_true(tight[40].kl < free[40].kl / 10)
  end)

  it("heeds each option", function()
    local plain = bytes_of()
    for name, value in pairs {
      seed = 1,
      word_drop = 0,
      clip = 0.01,
      final_learning_rate = 0,
      free_bits = 100,
      bag_loss = 1,
      softmax_samples = 2,
      embedding_window = 1,
      embedding_epochs = 0,
      latent_every_step = true,
    } do
      assert(bytes_of { [name] = value } ~= plain, name .. " changed nothing")
    end
    assert.is_true(bytes_of() == plain)
  end)

  it("holds out a share, or validates on other sentences", function()
    local split, rows = assert(vae.train(sentences, small { validation = 0.25 }))
    assert.equal(9, split:info().sentences)
    assert.is_true(rows[6].validation > 0 and rows[6].validation_kl > 0)
    assert.is_nil(history[1].validation)
    local whole, others = assert(vae.train(sentences, small { validation = { { "w1", "unheard" } } }))
    assert.equal(12, whole:info().sentences)
    assert.is_true(others[6].validation > 0)
  end)

  it("calls back each epoch with a model that lasts, and stops on false", function()
    local seen = {}
    local last, rows = vae.train(sentences, small {
      on_epoch = function(row, copy)
        seen[row.epoch] = copy
        return row.epoch < 3
      end,
    })
    assert.same({ 3, 3, 1 }, { #rows, #seen, seen[1]:info().epochs })
    assert.is_true(serial.pack(seen[3]) == serial.pack(last))
    assert.not_same(seen[1]:encode(sentences), last:encode(sentences))
  end)

  it("gives the same bytes for any number of jobs", function()
    local before, results = perch.system.jobs(), {}
    for jobs = 1, 3 do
      perch.system.jobs(jobs)
      results[jobs] = bytes_of { epochs = 2, decoder_size = 200, encoder_size = 100, validation = 0.2 }
    end
    perch.system.jobs(before)
    assert.is_true(results[1] == results[2] and results[1] == results[3])
  end)

  it("resumes from a checkpoint to the same bytes", function()
    local folder, epochs, fatal = support.folder() .. "/run", {}, 4
    local function on_epoch(row)
      assert(row.epoch ~= fatal, "power cut")
      epochs[#epochs + 1] = row.epoch
    end
    local plan = {
      name = "resumed",
      run = function(run)
        return bytes_of { run = run, on_epoch = on_epoch, decoder_size = 80 }
      end,
    }
    support.raises("power cut", perch.recipe.execute, plan, { folder = folder, checkpoint = 0 })
    fatal = nil
    local _, resumed = perch.recipe.execute(plan, { folder = folder, resume = true })
    assert.same({ 1, 2, 3, 4, 5, 6 }, epochs)
    assert.is_true(resumed == bytes_of { decoder_size = 80 })
  end)

  it("reports its progress within each epoch, with the time left", function()
    local events = {}
    local before = perch.progress.listen(function(event)
      events[#events + 1] = event
    end)
    bytes_of { epochs = 2, progress = true }
    perch.progress.listen(before)
    assert.same({ 0.33, 2, true }, { events[1].done, events[#events].done, events[#events].finished })
    assert.is_true(events[4].seconds_left > 0)
    support.contains(events[4].text, "loss")
  end)

  it("says when it diverges", function()
    local reckless = { learning_rate = 10, clip = 0, epochs = 50, beta = 1e6, kl_start = 0 }
    local failed, message = vae.train(sentences, small(reckless))
    assert.is_nil(failed)
    support.contains(message, "diverged")
  end)

  it("names what is wrong with its arguments", function()
    support.raises("must be a list", vae.train, "w1 w2")
    support.raises("no words", vae.train, {})
    support.raises("sentence 2", vae.train, { { "a" }, "b" }, small())
    support.raises("latent_size", vae.train, sentences, { latent_sise = 3 })
    support.raises("'epochs' is 0", vae.train, sentences, small { epochs = 0 })
    support.raises("word_drop", vae.train, sentences, small { word_drop = 0 / 0 })
    support.raises("validation", vae.train, sentences, small { validation = 1 })
    support.raises("linear", vae.train, sentences, small { kl_ramp = 3 })
    support.raises("on_epoch", vae.train, sentences, small { on_epoch = 3 })
  end)
end)

describe("a model", function()
  local generator, zs = perch.random.new(2), {}
  for index = 1, 40 do
    zs[index] = generator:normals(6)
  end

  it("decodes a vector alike alone and in a batch, greedily or from a seed", function()
    for _, settings in ipairs { {}, { temperature = 2, seed = 5 } } do
      local batch = model:decode(zs, settings)
      for index, z in ipairs(zs) do
        assert.same(batch[index], model:decode({ z }, settings)[1])
      end
    end
    assert.not_same(model:decode(zs, { temperature = 2 }), model:decode(zs, { temperature = 2, seed = 5 }))
    assert.same(model:decode(zs), model:decode(zs, { seed = 5 }))
    assert.same({}, model:decode {})
    assert.same({ { sentences[1][1] } }, model:decode(model:encode { sentences[1] }, { max_words = 1 }))
  end)

  it("encodes empty sentences and unknown words", function()
    local means, deviations = model:encode { {}, { "unheard" }, { "unseen" }, sentences[1] }
    assert.same(means[2], means[3])
    assert.same(model:encode({ sentences[1] })[1], means[4])
    assert.is_true(#means[1] == 6 and math.min(table.unpack(deviations[1])) > 0)
    assert.same({}, (model:encode {}))
  end)

  it("interpolates between sentences or vectors", function()
    local path, points = model:interpolate(sentences[1], sentences[2], 5)
    assert.same({ sentences[1], sentences[2] }, { path[1], path[5] })
    assert.near((points[1][3] + points[5][3]) / 2, points[3][3], 1e-12)
    assert.same(path, (model:interpolate(points[1], points[5], 5)))
  end)

  it("refuses bad vectors, and use once closed", function()
    support.raises("braces", model.decode, model, zs[1])
    support.raises("6 numbers", model.decode, model, { { 1 } })
    support.raises("finite", model.decode, model, { { 1, 2, 3, 4, 5, 0 / 0 } })
    support.raises("not within", model.decode, model, { { 1, 2, 3, 4, 5, 1e300 } })
    support.raises("from 2", model.interpolate, model, zs[1], zs[2], 1)
    local closed = serial.copy(model)
    closed:close()
    support.raises("closed", closed.decode, closed, zs)
  end)
end)

describe("a VAE that starts from another", function()
  local examples = { { "a", "b" }, { "b", "c" }, { "c", "a" } }
  local sizes = { encoder_size = 4, decoder_size = 8, latent_size = 2, epochs = 3, words = { "z" } }
  local base = assert(perch.vae.train(examples, sizes))

  local function bytes(network)
    local path = support.folder() .. "/model.safetensors"
    assert(network:save(path))
    return support.read(path)
  end

  it("begins with its sizes, words and weights", function()
    local frozen = assert(perch.vae.train({ { "a", "new" } }, { base = base, epochs = 1, learning_rate = 0 }))
    assert.same({ "z", "a", "b", "c" }, frozen:words())
    assert.same({ base:encode(examples) }, { frozen:encode(examples) })
  end)

  it("resumes with its best epoch so far", function()
    local function train(folder, fatal_epoch)
      local function run(this)
        local settings = { base = base, learning_rate = 0.05, patience = 6, run = this }
        settings.validation = { { "z", "z" } }
        settings.on_epoch = function(row)
          assert(row.epoch ~= fatal_epoch, "cut off")
        end
        return (assert(perch.vae.train(examples, settings)))
      end
      local settings = { folder = folder, checkpoint = 0, quiet = true, resume = true }
      return (select(2, perch.recipe.execute({ name = "tuning", run = run }, settings)))
    end
    local whole, folder = train(support.folder()), support.folder()
    support.raises("cut off", train, folder, whole:info().epochs + 3)
    assert.equal(bytes(whole), bytes(train(folder)))
  end)

  it("may have a word made likelier", function()
    assert.same({ "z", "z" }, base:bias({ 50, 0, 0, 0, 0 }):decode({ { 0, 0 } })[1])
    assert.same({}, base:bias({ 0, 0, 0, 0, 50 }):decode({ { 0, 0 } })[1])
    support.raises("change 2", base.bias, base, { 0, 1e9, 0, 0, 0 })
  end)
end)
