local perch = require "perch"
local support = require "tests.support"

local SENTENCES = { { "a", "b", "c" }, { "c", "b", "a", "d" }, { "e" }, { "d", "d", "f", "a", "b" } }

local function train(softmax_samples)
  return assert(perch.vae.train(SENTENCES, {
    embedding_size = 0,
    encoder_size = 16,
    decoder_size = 24,
    latent_size = 4,
    epochs = 200,
    learning_rate = 0.02,
    beta = 0,
    validation = 0,
    softmax_samples = softmax_samples,
  }))
end

describe("a VAE without an embedding", function()
  it("learns its sentences, with a full or a sampled softmax", function()
    for _, samples in ipairs { 0, 2 } do
      local network = train(samples)
      assert.same(SENTENCES, network:decode((network:encode(SENTENCES))))
    end
  end)

  it("has no word vectors in its file, and loads to the same model", function()
    local network, path = train(0), support.folder() .. "/model.safetensors"
    assert(network:save(path))
    assert.is_nil(support.read(path):find("embedding.weights", 1, true))
    local loaded = assert(perch.vae.load(path))
    assert.equal(0, loaded:info().embedding_size)
    assert.same(SENTENCES, loaded:decode((loaded:encode(SENTENCES))))
  end)
end)
