local csv = require "perch.internal.csv"
local perch = require "perch"
local serial = require "perch.internal.serial"
local support = require "tests.support"

describe("json", function()
  local json = perch.json

  it("writes keys in order, and numbers that read back exactly", function()
    local value = { b = { 0.1 + 0.2, 3, 1e300 }, a = "\"é\"\n\1", file = true, c = {}, d = json.object() }
    local text = json.encode(value, { order = { "file" } })
    assert.equal([[{"file":true,"a":"\"é\"\n\u0001","b":[0.30000000000000004,3,1e+300],"c":[],"d":{}}]], text)
    local read = json.decode(json.encode(value, { indent = true }))
    assert.equal(text, json.encode(read, { order = { "file" } }))
  end)

  it("stays valid whatever it is given", function()
    assert.equal('[null,null,null,"a\u{FFFD}"]', json.encode { 0 / 0, math.huge, json.null, "a\255" })
    local loop = {}
    loop[1] = loop
    support.raises("contains itself", json.encode, loop)
    support.raises("cannot hold a function", json.encode, { print })
  end)

  it("names the line and column of a fault, and what was expected", function()
    local message = "a.json:2: not valid JSON at column 6: expected a value, but found '}'"
    assert.same({ nil, message }, { json.decode('{\n"a": }', "a.json") })
    for source, fault in pairs {
      [""] = "1: expected a value, but found the end of the text",
      ["1 2"] = "3: expected the end of the text, but found '2'",
      ["[1, 2,]"] = "7: expected a value, but found ']'",
      ["[1 2]"] = "4: expected ',' or ']', but found '2'",
      ["[True]"] = "2: expected a value, but found 'True'",
      ["[-x]"] = "3: expected a digit, but found 'x'",
      ["[1.5e+]"] = "7: expected a digit, but found ']'",
      ["[1,\0]"] = "4: expected a value, but found the byte 0x00",
      ["{'a': 1}"] = "2: expected a name in double quotes, but found a single quote",
      ["{“a”: 1}"] = "2: expected a name in double quotes, but found '“'",
      ['{"a": 1,}'] = "9: expected a name in double quotes, but found '}'",
      ['\u{FEFF}{"é" = 1}'] = "6: expected ':', but found '='",
      ['{"a": [], "b": {} // note'] = "19: expected ',' or '}', but found '/'",
      ['["open,\n"b"]'] = "8: expected a closing quote, but found the end of the line",
      ['"C:\\games"'] = [[4: expected an escape such as \\, \n or \u00e9, but found '\games']],
      ['"\\ud83d\\ude00 \\ud83d"'] = [[15: expected both halves of a surrogate pair, but found '\ud83d']],
      [("["):rep(100000)] = "1001: expected at most 1000 levels of nesting, but found '['",
    } do
      assert.same({ nil, "JSON:1: not valid JSON at column " .. fault }, { json.decode(source) })
    end
    assert.is_false(json.decode "false")
  end)
end)

describe("serial", function()
  it("keeps numbers, holes, sharing, cycles and objects", function()
    local level = perch.level.new { pieces = { { type = "TNT", x = 1 / 3 } } }
    local value = { 1, 1.0, nil, -0.0, math.mininteger, "\0", [false] = true, a = level, b = level }
    value.self, value.random = value, perch.random.new(5)
    local copy = serial.copy(value)
    assert.same({ "integer", "float" }, { math.type(copy[1]), math.type(copy[2]) })
    assert.same({ nil, -math.huge, math.mininteger, "\0" }, { copy[3], 1 / copy[4], copy[5], copy[6] })
    assert.is_true(copy[false] and copy.self == copy and copy.a == copy.b and copy.a ~= level)
    assert.equal(level:xml(), copy.a:xml())
    assert.equal(value.random:uniform(), copy.random:uniform())
  end)

  it("keeps a registered class, and refuses what it would lose", function()
    local class = { __name = "test.Point", __index = { size = 2 } }
    support.raises("a test.Point cannot be saved", serial.pack, setmetatable({}, class))
    serial.register(class, "test")
    assert.equal(2, serial.copy(setmetatable({}, class)).size)
    support.raises("a function cannot be saved", serial.pack, { print })
  end)
end)

describe("csv", function()
  it("keeps names text, and numbers numbers", function()
    local rows = { { "@x", -1 }, { b = 'say "a,b"' }, { " =1", -math.huge } }
    assert.equal("'-a,b\n'@x,-1\n,\"say \"\"a,b\"\"\"\n' =1,'-inf\n", csv.encode({ "-a", "b" }, rows))
  end)
end)

describe("files", function()
  local files = perch.files

  it("saves levels from 04, and finds them in natural order", function()
    local folder, levels = support.folder() .. "/new", {}
    for index = 1, 100 do
      levels[index] = perch.level.new { pieces = { { type = "TNT", x = index } } }
    end
    local saved = files.save_levels(levels, folder)
    assert.equal(folder .. "/level-04.xml", saved[1])
    local loaded, paths = files.load_levels { folder .. "/" }
    assert.same(saved, paths)
    assert.equal(100, loaded[100]:get(1).x)
  end)

  it("says what cannot be read", function()
    support.contains(select(2, files.expand(support.folder())), "holds no .xml files")
    support.contains(select(2, files.load_levels(support.file("cut.xml", "<Level>"))), "cut.xml:")
  end)
end)

describe("progress", function()
  it("tells a listener how much is done and how long is left", function()
    local events = {}
    perch.progress.listen(function(event)
      events[#events + 1] = event
    end)
    local task = perch.progress.new { label = "counting", total = 4 }
    task:update(1)
    task:update(2, "half")
    task:finish()
    task:finish()
    perch.progress.listen(nil)
    assert.equal(3, #events)
    assert.is_nil(events[1].seconds_left)
    assert.is_true(events[2].seconds_left >= 0)
    assert.same({ label = "counting", done = 2, total = 4, text = "half", finished = true }, events[3])
  end)
end)
