local perch = require "perch"
local support = require "tests.support"

-- As the game writes it: a false encoding, and Camera and Slingshot left open.
local GAME = [[
<?xml version="1.0" encoding="utf-16"?>
<Level width ="3">
<Camera x="1" y="2" minWidth="20" maxWidth="30">
<Birds>
<Bird type="BirdBlue"/>
</Birds>
<Slingshot x="-7" y="-2.5">
<GameObjects>
<Block type="RectBig" material="ice" x="1.5" y="-3.375" rotation="0" />
<Pig type="BasicSmall" material="" x="1.5" y="-3.025" />
<TNT type="" x="4" y="-3.155" />
<Platform type="Platform" x="6" y="0" rotation="20" scaleX="-2.5" scaleY="1" />
</GameObjects>
</Level>
]]

local function edited(from, to)
  local text, count = GAME:gsub(from, to)
  assert(count > 0, from)
  return text
end

local function utf16(text, form)
  return (text:gsub(".", function(letter)
    return form:pack(letter:byte())
  end))
end

describe("reading XML", function()
  local expected = assert(perch.level.parse(GAME)):xml()

  it("reads the game's own malformed files", function()
    local level = assert(perch.level.parse(GAME))
    assert.same({}, level:warnings())
    assert.same({ "BirdBlue" }, level:birds())
    assert.same({ 3, -7, 1 }, { level:scene().width, level:scene().slingshot_x, level:scene().camera_x })
    assert.same({ kind = "block", type = "RectBig", material = "ice", x = 1.5, y = -3.375, rotation = 0 },
      level:get(1))
    assert.equal(-2.5, level:get(4).scale_x)
  end)

  for name, text in pairs {
    ["a byte-order mark"] = "\xef\xbb\xbf" .. GAME,
    ["UTF-16"] = "\xff\xfe" .. utf16(GAME, "<I2"),
    ["big-endian UTF-16 with no mark"] = utf16(GAME, ">I2"),
    ["a legacy code page"] = edited("<Birds>", "<!-- caf\xe9 --><Birds>"),
    ["CRLF"] = edited("\n", "\r\n"),
    ["CR"] = edited("\n", "\r"),
    ["no final newline"] = GAME:sub(1, -2),
    ["blank lines and stray spaces"] = "\n  " .. edited('"([%w.-]+)"', '" %1 "'):gsub("\n", " \n\n"),
    ["capitals"] = GAME:upper(),
    ["small letters"] = GAME:lower(),
    ["decimal commas"] = edited("(%d)%.(%d)", "%1,%2"),
    ["exponents"] = edited('"1.5"', '"15E-01"'),
    ["closed and nested sections"] = edited("</Birds>", "</Birds></Camera>")
      :gsub("</Level>", "</Slingshot></Level>"),
    ["sections in another order"] = edited("(<Birds>.*</Birds>)(.*</GameObjects>)", "%2%1"),
    ["TNT with no type"] = edited('TNT type=""', "TNT"),
  } do
    it("gives the same level with " .. name, function()
      assert.equal(expected, assert(perch.level.parse(text)):xml())
    end)
  end

  for cause, text in pairs {
    ['bad.xml:9: x of <Block> must be a number, not "left"'] = edited('ice" x="1.5"', 'ice" x="left"'),
    ['bad.xml:11: y of <TNT> must be a number, not "NaN"'] = edited("%-3.155", "NaN"),
    ["bad.xml:11: x is 1e+30"] = edited('x="4"', 'x="1e30"'),
    ["bad.xml:11: <TNT> has no x"] = edited('x="4"', ""),
    ["bad.xml:9: <Block> has no type"] = edited('type="RectBig"', ""),
    ["bad.xml:2: width is 2.5"] = edited('"3"', '"2.5"'),
    ["bad.xml:12: the file is truncated"] = edited("</GameObjects>.*", ""),
    ["bad.xml:13: bad XML: Opening and ending tag mismatch"] = edited("</GameObjects>", "</Objects>"),
    ["bad.xml:11: bad XML: Attribute x redefined"] = edited('x="4"', 'x="4" x="5"'),
    ["bad.xml:11: <GameObject> belongs to the obsolete label format"] =
      edited("TNT type", "GameObject label"),
    ["bad.xml:2: a level may not have a DOCTYPE"] = edited("<Level", '<!DOCTYPE a [<!ENTITY b "c">]><Level'),
    ["bad.xml:11: a namespace of <B> is not"] = edited("<TNT", '<A><B xmlns:m="&lt;"/></A><TNT'),
    ["bad.xml:1: the file is empty"] = " \n",
    ["bad.xml:1: this is not XML"] = "level,1,2\n",
    ["bad.xml:1: this is not a level"] = "<svg/>",
  } do
    it("refuses with " .. cause, function()
      local level, message = perch.level.load(support.file("bad.xml", text))
      assert.is_nil(level)
      support.contains(message, cause)
    end)
  end

  it("gives a file with no slingshot one that has ground under its birds", function()
    local birds = "<Birds>" .. ('<Bird type="BirdRed"/>'):rep(5) .. "</Birds>"
    local function read(width, slingshot)
      return assert(perch.level.parse(("<Level %s>%s%s</Level>"):format(width, birds, slingshot)))
    end
    local bare, narrow, placed = read("", ""), read('width="1"', ""), read("", '<Slingshot x="-8" y="-2.5"/>')
    assert.same({ 2, -8 }, { bare:scene().width, bare:scene().slingshot_x })
    assert.equal(1, narrow:scene().width)
    assert.same({ {}, {} }, { perch.physics.warnings(bare), perch.physics.warnings(narrow) })
    assert.same({ 1, -8 }, { placed:scene().width, placed:scene().slingshot_x })
    assert.is_true(#perch.physics.warnings(placed) > 0)
  end)

  it("never gives part of a level, wherever the file is cut", function()
    for size = 0, #GAME - 2 do
      local level, message = perch.level.parse(GAME:sub(1, size), "cut.xml")
      assert.is_nil(level)
      assert.matches("^cut.xml:%d+: ", message)
    end
  end)

  it("warns of what it does not know, and keeps it through a copy and a save", function()
    local text = edited("<TNT", '<Novelty type="Storm" x="1"><Gust force="2"/></Novelty>\n<TNT')
      :gsub("<TNT", '<TNT mood="a &amp; b"')
      :gsub("BasicSmall", "PinkPig"):gsub('"ice"', '"gold"'):gsub("BirdBlue", "BirdGreen")
      :gsub("<Birds>", '<Score highScore="9"><Birds>'):gsub("</Level>", "<Notes>hi</Notes></Level>")
      :gsub("<Level", '<Level xmlns:m="urn:mod?a&amp;b" m:author="anon"')
    local level = assert(perch.level.parse(text, "odd.xml"))
    local warnings = table.concat(level:warnings(), "\n")
    local saved = level:copy():xml()
    for _, part in ipairs { "Novelty", "mood", "PinkPig", "gold", "BirdGreen", "Notes", "author" } do
      support.contains(warnings, part)
      support.contains(saved, part)
    end
    support.contains(warnings, "odd.xml:11: unknown element <Novelty>")
    support.contains(saved, '<Gust force="2"/>')
    support.contains(saved, '<Score highScore="9" />')
    local again = assert(perch.level.parse(saved))
    assert.equal(saved, again:xml())
    assert.equal("a & b", again:attribute(3, "mood"))
    assert.equal(1, again:count { kind = "pig" })
    again:set(2, { type = "BasicBig" })
    assert.is_nil(again:xml():find "PinkPig")
  end)
end)

describe("writing XML", function()
  it("meets the game reader's rules", function()
    local xml = assert(perch.level.parse(GAME:upper())):xml()
    assert.matches('<Level width="3">%s+<Camera x="1" y="2" minWidth="20" maxWidth="30" />%s+<Birds>.*'
      .. "</Birds>%s+<Slingshot .-/>%s+<GameObjects>.*</GameObjects>%s+</Level>", xml)
    support.contains(xml, '<TNT type="TNT"')
    support.contains(xml, 'material="ice"')
    assert.is_nil(xml:find "><")
    assert.matches("<Birds>%s+</Birds>.*<GameObjects>%s+</GameObjects>", perch.level.new():xml())
  end)

  it("keeps every bit of random levels", function()
    local random = perch.random.new(3)
    local level = perch.level.new()
    for _ = 1, 1000 do
      level:add { type = random:pick(perch.level.types), material = random:pick(perch.level.materials),
        x = random:normal(0, 9), y = random:normal(0, 1e-6), rotation = random:uniform(-360, 360),
        scale_x = random:uniform(-3, 3) }
    end
    local path = support.folder() .. "/un niveau é.xml"
    assert(level:save(path))
    local again = assert(perch.level.load(path))
    for index, piece in level:pieces() do
      assert.same(piece, again:get(index))
    end
  end)

  it("says why it cannot write", function()
    local saved, message = perch.level.new():save(support.folder() .. "/missing/level.xml")
    assert.is_nil(saved)
    support.contains(message, "missing/level.xml: cannot write")
  end)
end)

describe("a repeated section", function()
  local function with_scores(first, second)
    return edited("<Birds>", ("<Score %s/><Score %s/><Birds>"):format(first, second))
  end

  it("is saved as one, which saves the same again", function()
    local saved = assert(perch.level.parse(with_scores('a="1"', 'xmlns:m="urn:m" m:b="2"'))):xml()
    support.contains(saved, '<Score xmlns:m="urn:m" a="1" m:b="2"')
    assert.equal(saved, assert(perch.level.parse(saved)):xml())
  end)

  it("may not gather more attributes than a saved level can have", function()
    local function forty(letter)
      return (("."):rep(40):gsub("().", letter .. "%1='' "))
    end
    local _, message = perch.level.parse(with_scores(forty "a", forty "b"))
    support.contains(message, ":4: <Score> has more than 64 unknown attributes")
  end)
end)

describe("a level that the base game cannot load", function()
  local path = support.folder() .. "/saved.xml"

  ---@param level perch.Level
  ---@return string[]
  local function warnings_on_saving(level)
    local warnings, warn = {}, perch.progress.warn
    perch.progress.warn = function(message)
      warnings[#warnings + 1] = message
    end
    local saved = level:save(path)
    perch.progress.warn = warn
    assert.is_true(saved)
    return warnings
  end

  for unknown, text in pairs {
    ["element <Novelty>"] = edited("<TNT", '<Novelty type="Fan" x="5" y="0"/><TNT'),
    ["element <Egg>"] = edited("</Birds>", "<Egg/></Birds>"),
    ["element <Hat>"] = edited('"BirdBlue"/>', '"BirdBlue"><Hat/></Bird>'),
    ["element <Fuse>"] = edited('"%-3.155" />', '"-3.155"><Fuse>2</Fuse></TNT>'),
    ['type "Plank"'] = edited("RectBig", "Plank"),
    ['type "PinkPig"'] = edited("BasicSmall", "PinkPig"),
    ['type "BirdGreen"'] = edited("BirdBlue", "BirdGreen"),
    ['material "gold"'] = edited('"ice"', '"gold"'),
  } do
    it("says so when it is read and when it is saved, with the " .. unknown, function()
      local level = assert(perch.level.parse(text))
      support.contains(level:warnings()[1], "the base game cannot load")
      local warning = "%s is saved, but the base game cannot load this level, which has the unknown %s"
      assert.same({ warning:format(path, unknown) }, warnings_on_saving(level:copy()))
    end)
  end

  it("is not one whose unknown parts the game passes over, or have been removed", function()
    local text = edited("</Level>", "<Notes/></Level>"):gsub('TNT type=""', 'TNT type="Big" mood="calm"')
    local level = assert(perch.level.parse(text))
    assert.equal(3, #level:warnings())
    assert.not_matches("cannot load", table.concat(level:warnings()))
    assert.same({}, warnings_on_saving(level))
    level = assert(perch.level.parse(edited("BasicSmall", "PinkPig")))
    level:remove(2)
    assert.same({}, warnings_on_saving(level))
  end)
end)
