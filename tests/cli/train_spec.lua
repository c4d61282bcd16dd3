-- perch train without options, which fine-tunes.
local perch = require "perch"
local support = require "tests.support"

describe("perch train", function()
  local corpus = support.folder()
  local levels = assert(perch.builder.build_all(3, { structures = 1, pieces = { 8, 20 }, verify = false }))
  assert(perch.files.save_levels(levels, corpus))

  local function train(...)
    local path = support.folder() .. "/mine.safetensors"
    local result = support.perch("train", corpus, "-o", path, ...)
    return result, perch.model.load(path), path
  end

  it("fine-tunes the default model, to the same bytes on any number of jobs", function()
    local result, model, path = train("--epochs", 2, "--jobs", 1)
    assert.equal(0, result.status, result.err)
    assert.same({ "pieces", 3, 2 }, { model.codec.kind, #model:training_index(), model.vae:info().epochs })
    assert.equal(support.read(path), support.read(select(3, train("--epochs", 2, "--jobs", 2))))
  end)

  it("trains from scratch when a size is named", function()
    local small = { "--epochs", 1, "--set", "decoder_size=4", "--set", "encoder_size=4" }
    local _, model = train(table.unpack(small))
    assert.same({ "rows", 4 }, { model.codec.kind, model.vae:info().decoder_size })
    assert.is_nil(model:training_index())
    assert.equal("pieces", select(2, train("--codec", "pieces", table.unpack(small))).codec.kind)
  end)

  it("says why a model cannot be fine-tuned", function()
    support.contains(train("--model", "models/levels.safetensors").err, "pieces codec")
    support.contains(train("--model", "models/zelda.safetensors").err, "Science Birds")
    local result = train("--model", "models/pieces.safetensors", "--codec", "rows")
    assert.equal(2, result.status)
    support.contains(result.err, "'codec' asks for a new network")
  end)
end)
