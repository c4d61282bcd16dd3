local perch = require "perch"
local support = require "tests.support"

local NAME = [[</script><marquee>"a" & {{page.js}} %1]]

local function pig_at(y)
  return perch.level.new { pieces = { { type = "BasicSmall", x = 2, y = y } }, birds = { "BirdRed" } }
end

local function full_record()
  local shots = perch.play.solve(pig_at(-3.26)).shots
  local picture, rows = support.folder() .. "/picture.png", {}
  assert(perch.draw.save(pig_at(0), picture, { width = 90 }))
  for generation = 1, 5 do
    rows[generation] = { generation = generation, best = -generation, mean = 0, [NAME] = 1, note = "text" }
  end
  local axis = { label = NAME, low = 0, high = 1 }
  return {
    name = NAME,
    seed = 1,
    parameters = { [NAME] = { 1, 2 } },
    figures = { { name = NAME, value = 0.25 }, { name = "undefined", value = 0 / 0 } },
    levels = {
      { file = "rests.xml", level = pig_at(-3.26), measures = { fitness = 10, [NAME] = 1 } },
      { file = "drops.xml", level = pig_at(3), measures = { fitness = 9 } },
      { file = "unrated.xml", level = pig_at(-3.26), measures = { fitness = 0 / 0 }, shots = shots },
    },
    series = { { name = NAME, columns = { "generation", "best", "mean", NAME, "note" }, rows = rows } },
    tables = { { name = NAME, columns = { NAME }, rows = { { NAME } } } },
    heatmaps = {
      { name = NAME, x = axis, y = axis, cells = { { 1, false } } },
      { name = "bad", cells = { 1 } },
    },
    fronts = { { name = NAME, labels = { "a", "b", "c" }, points = { { 1, 2, 3 }, { 2, 1, 0 } } } },
    pictures = { { name = NAME, file = picture }, { name = "lost", file = picture .. ".gone" } },
  }
end

local function written(record)
  local path = support.folder() .. "/report.html"
  assert(perch.report.write(record, path))
  return support.read(path)
end

local function browse(browser, html)
  local driver = "<script>" .. support.read "tests/lua/fixtures/report_driver.js" .. "</script>"
  local head_ends = html:find("</head>", 1, true)
  local page = support.file("report.html", html:sub(1, head_ends - 1) .. driver .. html:sub(head_ends))
  local result = support.shell(table.concat({
    support.quote(browser),
    support.shell("id -u").out == "0\n" and "--no-sandbox" or "",
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking",
    "--disable-component-update --disable-sync --virtual-time-budget=20000 --dump-dom",
    support.quote("--user-data-dir=" .. support.folder()),
    support.quote("file://" .. page),
  }, " "))
  local seen = assert(result.out:match "SEEN (%S+) END</body>", result.err):gsub("%%(%x%x)", function(hex)
    return string.char(tonumber(hex, 16))
  end)
  return assert(perch.json.decode(seen))
end

describe("a report", function()
  it("is the same for the same record, and keeps names out of its markup", function()
    local record = full_record()
    local html = written(record)
    assert.equal(html, written(record))
    assert.is_nil(html:find("<marquee", 1, true))
    assert.is_nil(html:find "https?://")
  end)

  it("takes an empty record, and reports a path that it cannot write", function()
    support.contains(written {}, "<!DOCTYPE html>")
    support.contains(select(2, perch.report.write({}, support.folder() .. "/no/report.html")), "report.html")
  end)

  it("shows the levels of any game, with its pictures and measures", function()
    local zelda = perch.games.load "zelda"
    local html = written { game = zelda, levels = { { level = zelda:load "models/zelda/level-00.txt" } } }
    support.contains(html, '"picture":"data:image/png')
    support.contains(html, '"file":"level-' .. ("%02d"):format(zelda.first_number) .. '.txt"')
    local words = {
      name = "words",
      save = function(_, level, path)
        return perch.system.write(path, level.word)
      end,
      describe = function(_, level)
        return { letters = #level.word }
      end,
    }
    html = written { game = words, levels = { { level = { word = "perch" } } } }
    support.contains(html, '"text":"perch"')
    support.contains(html, '"letters":5')
  end)

  local browser = support.shell("command -v chromium || command -v google-chrome").out:match "[^\n]+"
  if not browser then
    return pending "works in a browser (needs chromium on the PATH)"
  end

  it("works in a browser", function()
    local record = full_record()
    local seen = browse(browser, written(record))
    assert.same({}, seen.errors)
    assert.same({}, seen.requests)
    assert.equal(
      "Figures, Levels, Curves, Archives, Pareto fronts, Tables, Pictures, The run",
      table.concat(seen.sections, ", ")
    )
    assert.equal(0, seen.markup)
    support.contains(seen.text, NAME)
    support.contains(seen.text, "row 1 of the cells must be a list")
    support.contains(seen.text, "picture.png.gone")
    assert.same({ true, true, true, true, true, true, true }, seen.images)
    assert.same({ true, true, true }, seen.thumbnails)
    assert.same({ "rests.xml", record.levels[1].level:xml() }, { seen.download, seen.xml })
    assert.same({ playing = true, before = true, after = true, outcome = "It stands." }, seen.replays[1])
    assert.same({ playing = true, before = true, after = false, outcome = "It falls." }, seen.replays[2])
    assert.same({ playing = true, before = true, after = false, outcome = "The shots win." }, seen.shots)
    assert.same({ "drops.xml", "rests.xml", "unrated.xml" }, seen.ascending)
    assert.same({ "rests.xml", "drops.xml", "unrated.xml" }, seen.descending)
  end)
end)
