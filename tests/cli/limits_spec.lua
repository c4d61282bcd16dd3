-- What docs/limits.md promises, with a cap on memory and time.
local perch = require "perch"
local support = require "tests.support"

local function capped(...)
  return support.shell(support.capped(support.command(...), 30))
end

local function assert_refused(cause, ...)
  local result = capped(...)
  assert.equal(2, result.status, result.err)
  support.contains(result.out .. result.err, cause)
  return result.out .. result.err
end

local function repeated(count, format)
  local parts = {}
  for index = 1, count do
    parts[index] = format:format(index)
  end
  return table.concat(parts)
end

local function level_file(objects, prologue)
  local text = "%s<Level><Birds><Bird type='BirdRed'/></Birds><GameObjects>%s</GameObjects></Level>"
  return support.file("level.xml", text:format(prologue or "", objects))
end

local function sparse_file(name, size)
  local path = support.file(name, "")
  assert.equal(0, support.shell(("truncate -s %s %s"):format(size, path)).status)
  return path
end

local BLOCK = "<Block type='RectBig' material='wood' x='0' y='0'/>\n"

describe("a level is refused", function()
  it("for entities that expand", function()
    local entities = "<!ENTITY e0 'lol'>"
    for depth = 1, 12 do
      entities = entities .. ("<!ENTITY e%d '%s'>"):format(depth, ("&e%d;"):format(depth - 1):rep(10))
    end
    local path = level_file("<Note>&e12;</Note>", "<!DOCTYPE Level [" .. entities .. "]>")
    assert_refused("level.xml:1: a level may not have a DOCTYPE or entities", "check", path)
  end)

  it("for an external entity, which is not read", function()
    local other = support.file("other.txt", "PRIVATE")
    local prologue = ("<!DOCTYPE Level [<!ENTITY e SYSTEM '%s'>]>"):format(other)
    local said = assert_refused("DOCTYPE or entities", "check", level_file("<Note>&e;</Note>", prologue))
    assert.is_nil(said:find "PRIVATE")
  end)

  for cause, objects in pairs {
    ["too crowded"] = BLOCK:rep(9000),
    ["10000 pieces"] = BLOCK:rep(10001),
    ["x is 1.1e+06"] = BLOCK:gsub("x='0'", "x='1.1e6'"),
    ["depth"] = ("<a>"):rep(100000) .. ("</a>"):rep(100000),
    ["more than 256 attributes"] = "<Note " .. repeated(500000, "a%d='' ") .. "/>",
    ["more than 10000 unknown elements"] = ("<a/>"):rep(10001),
  } do
    it("with: " .. cause, function()
      support.contains(assert_refused(cause, "check", level_file(objects)), "level.xml")
    end)
  end

  it("for its size, even if it has no end", function()
    assert_refused("larger than the limit of 8388608 bytes", "check", sparse_file("vast.xml", "20G"))
    assert_refused("larger than the limit of 8388608 bytes", "check", "/dev/zero")
  end)
end)

describe("a model is refused", function()
  local function assert_model_refused(cause, path)
    local said = assert_refused(cause, "generate", "--model", path, "-o", support.folder())
    support.contains(said, path .. ": ")
  end

  it("when its header lies about its sizes", function()
    local text, start = string.unpack("<s8", support.read(perch.model.shipped))
    local header = perch.json.decode(text)
    for _, name in ipairs { "embedding_size", "encoder_size", "decoder_size", "latent_size" } do
      header.__metadata__[name] = "4096"
    end
    header.__metadata__.checksum = nil
    local lie = string.pack("<s8", perch.json.encode(header)) .. support.read(perch.model.shipped):sub(start)
    assert_model_refused("as the settings need", support.file("lie.safetensors", lie))
    assert_model_refused("cut short", support.file("lie.safetensors", string.pack("<I8", 99000000) .. "{}"))
  end)

  it("for its size", function()
    assert_model_refused("larger than the limit", sparse_file("vast.safetensors", "20G"))
  end)
end)

it("a request past a limit is refused", function()
  local level, folder = level_file(BLOCK), support.folder()
  local fitness = "scripts/objectives/pigs.lua"
  assert_refused("8192", "evolve", "--fitness", fitness, "--population", 8193, "-o", folder)
  assert_refused("4096", "train", level, "--set", "decoder_size=4097", "-o", folder .. "/model.safetensors")
end)

it("a level of 1,000 pieces is checked, drawn and played", function()
  local level = perch.level.new { birds = { "BirdRed" }, scene = { width = 10 } }
  level:drop { type = "BasicSmall", x = -3 }
  for index = 1, 999 do
    level:drop { type = "RectSmall", x = index % 80 * 0.9 }
  end
  local path = support.file("large.xml", level:xml())
  for _, words in ipairs { { "check", path }, { "render", path, "-o", path .. ".png" } } do
    local result = capped(table.unpack(words))
    assert.equal(0, result.status, result.out .. result.err)
  end
  assert.matches("^\137PNG", support.read(path .. ".png"))
  local game = assert(perch.play.new(level))
  game:shoot((game:aim(-3, level:get(1).y)))
  assert.is_true(game:state().won)
end)
