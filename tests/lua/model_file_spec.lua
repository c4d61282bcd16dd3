local perch = require "perch"
local support = require "tests.support"

local SENTENCES = { { "a", "b" }, { "b", "c", "a" } }
local SIZES = { embedding_size = 3, encoder_size = 2, decoder_size = 17, latent_size = 2, epochs = 3 }
local ZS = { { 0, 0 }, { 3, -1 }, { -2, 2 } }

local model, path = assert(perch.vae.train(SENTENCES, SIZES)), support.folder() .. "/model.safetensors"
assert(model:save(path))
local original = support.read(path)

local function load(bytes)
  os.remove(path) -- replacing a file waits for the disk
  assert(perch.system.write(path, bytes))
  return perch.vae.load(path)
end

local function assert_refused(cause, bytes)
  local loaded, message = load(bytes)
  assert.is_nil(loaded)
  support.contains(message, path .. ": ")
  support.contains(message, cause)
end

-- The file as another tool would write it: without a checksum, and with `change` applied.
local function rewritten(change)
  local text, start = string.unpack("<s8", original)
  local header = assert(perch.json.decode(text))
  header.__metadata__.checksum = nil
  local data = change(header, header.__metadata__, original:sub(start)) or original:sub(start)
  return string.pack("<s8", perch.json.encode(header)) .. data
end

local function with_setting(name, value)
  return rewritten(function(_, settings)
    settings[name] = value
  end)
end

local function with_bias(field, value)
  return rewritten(function(header)
    header["output.bias"][field] = value
  end)
end

-- The file as the reference writer saves it again: the same metadata, and the tensors in order of name.
local function reordered(bytes)
  local text, start = string.unpack("<s8", bytes)
  local header, data = assert(perch.json.decode(text)), ""
  for name, tensor in require("perch.internal.ordered").pairs(header) do
    if name ~= "__metadata__" then
      local numbers = bytes:sub(start + tensor.data_offsets[1], start + tensor.data_offsets[2] - 1)
      tensor.data_offsets = { #data, #data + #numbers }
      data = data .. numbers
    end
  end
  assert.is_true(data ~= bytes:sub(start))
  return string.pack("<s8", perch.json.encode(header)) .. data
end

describe("a model file", function()
  it("gives back the same model, and the same bytes when saved again", function()
    local loaded = assert(load(original))
    assert.same({ model:info(), model:words() }, { loaded:info(), loaded:words() })
    assert.same(model:decode(ZS), loaded:decode(ZS))
    assert(loaded:save(path))
    assert.is_true(support.read(path) == original)
  end)

  it("is smaller and nearly the same in half precision", function()
    assert(model:save(path, { half = true }))
    assert.is_true(#support.read(path) < 0.65 * #original)
    assert.near(model:encode(SENTENCES)[2][1], perch.vae.load(path):encode(SENTENCES)[2][1], 1e-2)
  end)

  it("may come from another tool", function()
    assert.same(model:encode(SENTENCES), assert(load(with_setting("author", "x"))):encode(SENTENCES))
  end)

  it("may have its tensors in any order, and its checksum still notices damage", function()
    for _, half in ipairs { false, true } do
      assert(model:save(path, { half = half }))
      local saved = support.read(path)
      local again = reordered(saved)
      assert(assert(load(again)):save(path, { half = half }))
      assert.is_true(support.read(path) == saved)
      assert_refused("checksum", again:sub(1, -3) .. string.char(again:byte(-2) ~ 1) .. again:sub(-1))
    end
  end)

  it("is refused when missing, empty, cut short or of another kind", function()
    support.contains(select(2, perch.vae.load(path .. "x")), path .. "x: cannot read")
    assert_refused("empty", "")
    assert_refused("not a safetensors file", "<?xml version='1.0'?><Level/>")
    assert_refused("cut short", original:sub(1, 100))
    assert_refused("cut short", original:sub(1, -2))
    assert_refused("belong to no tensor", original .. "\0")
    assert_refused("not a perch.vae model", string.pack("<s8", "{}"))
    assert(perch.embedding.train(SENTENCES):save(path))
    assert_refused("a perch.embedding model, not a perch.vae model", support.read(path))
  end)

  it("is refused when newer", function()
    assert_refused("format version 99 is newer", with_setting("format_version", "99"))
  end)

  it("is refused, or unchanged in meaning, with any one bit flipped", function()
    local header_end = 8 + string.unpack("<I8", original)
    for at = 1, #original, 7 do
      local byte = string.char(original:byte(at) ~ 1 << at % 8)
      local flipped = original:sub(1, at - 1) .. byte .. original:sub(at + 1)
      local loaded = at <= header_end and load(flipped)
      if loaded then -- the padding, or the checksum's own name
        assert(loaded:save(path))
        assert.is_true(support.read(path) == original)
      else
        assert_refused(at > header_end and "checksum" or "", flipped)
      end
    end
  end)

  it("is refused when its header lies", function()
    assert_refused("as the settings need", with_setting("decoder_size", "4096"))
    assert_refused("'latent_size' is '1e12'", with_setting("latent_size", "1e12"))
    assert_refused("'longest' is missing", with_setting("longest", nil))
    assert_refused("as the settings need", with_setting("words", "a%00"))
    assert_refused("repeated", with_setting("words", "a%00a%00b%00"))
    assert_refused("stray %", with_setting("words", "a%0"))
    assert_refused("'every_step.weights' is missing", with_setting("latent_every_step", "1"))
    assert_refused("neither F32 nor F16", with_bias("dtype", "I64"))
    assert_refused("is not 1 x 4", with_bias("shape", { 1 << 40, 1 << 40 }))
    assert_refused("do not fit", with_bias("data_offsets", { -16, 0 }))
    assert_refused("overlap", with_bias("data_offsets", { 0, 16 }))
    assert_refused("past the end", with_bias("data_offsets", { 1 << 40, (1 << 40) + 16 }))
    assert_refused("not JSON", string.pack("<s8", '{"a":' .. ("["):rep(100000)))
  end)

  it("is refused when a weight is not a number", function()
    assert_refused("not finite", rewritten(function(_, _, data)
      return string.pack("<f", 0 / 0) .. data:sub(5)
    end))
  end)

  it("still decodes when its weights overflow", function()
    local wild = assert(load(rewritten(function(_, _, data)
      return string.pack("<ff", 3e38, -3e38):rep(#data // 4):sub(1, #data)
    end)))
    assert.same({ 3, 3 }, { #wild:decode(ZS), #wild:decode(ZS, { temperature = 1 }) })
  end)
end)
