local embedding = require "perch.embedding"
local random = require "perch.random"
local serial = require "perch.internal.serial"
local support = require "tests.support"

-- Words of one kind share their contexts, and never meet.
local KINDS = { { "red", "blue", "green" }, { "pig", "bird", "crate" }, { "falls", "stands", "rolls" } }
local generator, sentences = random.new(1), {}
for index = 1, 200 do
  local kind = generator:integer(1, #KINDS)
  sentences[index] = { "before " .. kind, generator:pick(KINDS[kind]), "after " .. kind }
end
local vectors = assert(embedding.train(sentences, { size = 18, epochs = 20 }))

describe("an embedding", function()
  it("puts words that share contexts nearest one another", function()
    for _, kind in ipairs(KINDS) do
      local found = vectors:nearest(kind[1], 2)
      assert.same({ [kind[2]] = true, [kind[3]] = true }, { [found[1].word] = true, [found[2].word] = true })
      assert.is_true(found[1].similarity >= found[2].similarity and found[2].similarity > 0.8)
    end
  end)

  it("gives its words, their vectors, and the neighbours of a vector", function()
    assert.same({ 15, 18, 18 }, { #vectors:words(), vectors:size(), #vectors:vector "pig" })
    assert.equal(sentences[1][1], vectors:words()[1])
    local found = vectors:nearest(vectors:vector "pig", 1000)
    assert.same({ 15, "pig" }, { #found, found[1].word })
    assert.near(1, found[1].similarity, 1e-9)
    assert.equal(10, #vectors:nearest "pig")
    assert.same({ nil, "unknown word 'cow'" }, { vectors:vector "cow" })
    assert.same({ nil, "unknown word 'cow'" }, { vectors:nearest "cow" })
  end)

  it("depends on the seed alone", function()
    local function pig(seed)
      return embedding.train(sentences, { size = 18, epochs = 20, seed = seed }):vector "pig"
    end
    assert.same(vectors:vector "pig", pig(0))
    assert.not_same(vectors:vector "pig", pig(1))
  end)

  it("survives a file and a checkpoint, whatever its words", function()
    local words = { "", "100%", 'a"b\\', "line\nbreak", "\255\1", "é" }
    local odd, path = assert(embedding.train { words }), support.folder() .. "/odd.safetensors"
    assert(odd:save(path))
    for _, copy in ipairs { assert(embedding.load(path)), serial.copy(odd) } do
      assert.same(words, copy:words())
      assert.same(odd:vector "é", copy:vector "é")
    end
  end)

  it("names what is wrong with its arguments", function()
    support.raises("no words", embedding.train, { {} })
    support.raises("sentence 1 of the sentences must be a list", embedding.train, { "pig" })
    support.raises("word 2 of sentence 1", embedding.train, { { "pig", 3 } })
    support.raises("NUL", embedding.train, { { "p\0g" } })
    support.raises("'size' is 0", embedding.train, sentences, { size = 0 })
    support.raises("window", embedding.train, sentences, { windw = 3 })
    support.raises("18 numbers", vectors.nearest, vectors, { 1, 2 })
    local closed = serial.copy(vectors)
    closed:close()
    support.raises("closed", closed.vector, closed, "pig")
  end)
end)
