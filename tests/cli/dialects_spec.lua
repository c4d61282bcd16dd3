-- Files as people save them, through the commands. Each reader's own spec has its finer points.
local perch = require "perch"
local support = require "tests.support"

local LEVEL = support.read "tests/fixtures/0.1/level.xml"
local TILES = support.read "tests/fixtures/0.1/tiles.txt"
local REQUEST = support.read "tests/fixtures/0.1/parameters.txt"
local FITNESS = 'return function(level)\n  -- a note\n  return #"é" + #level / 8\nend\n'
local RECIPE = '-- a note\nreturn { run = function(run)\n  run:figure("café", 1.5)\nend }\n'
local GAME = '-- a note\nreturn { name = "café",\n  legend = { w = "wall", ["."] = "floor" } }\n'

-- Writes files in a new folder that has spaces, accents and characters of patterns in its name.
local function folder_of(files)
  local folder = support.folder() .. "/mes niveaux (été) 100% l'an"
  for name, bytes in pairs(files) do
    assert(perch.system.make_folder((folder .. "/" .. name):match "^(.*)/"))
    assert(perch.system.write(folder .. "/" .. name, bytes))
  end
  return folder
end

local function succeed(...)
  local outcome = support.perch(...)
  assert.equal(0, outcome.status, outcome.err)
  return outcome.out
end

describe("files saved with", function()
  local level = assert(perch.level.parse(LEVEL))
  local requests = assert(perch.competition.read "tests/fixtures/0.1/parameters.txt")

  for form in pairs(support.forms "") do
    it(form .. " read the same", function()
      local folder = folder_of {
        ["Château.XML"] = support.forms(LEVEL)[form],
        ["tiles/SALLE.TXT"] = support.forms(TILES)[form],
        ["parameters.txt"] = support.forms(REQUEST)[form],
        ["fitness.lua"] = support.forms(FITNESS)[form],
        ["recipe.lua"] = support.forms(RECIPE)[form],
        ["game.lua"] = support.forms(GAME)[form],
        ["Château.shots.json"] = support.forms('[\n{"angle": 1.5, "pull": 1}\n]\n')[form],
      }
      assert.equal(level:xml(), assert(perch.files.load_levels(folder))[1]:xml())
      assert.equal(1.5, assert(perch.play.load_shots(folder .. "/Château.XML"))[1].angle)
      assert.equal(TILES, assert(perch.tiles.game():load_all(folder .. "/tiles"))[1]:text())
      assert.same(requests, perch.competition.read(folder .. "/parameters.txt"))
      assert.same({ 2.5 }, perch.fitness.load(folder .. "/fitness.lua"):evaluate { level })
      assert.equal("café", perch.tiles.game(folder .. "/game.lua").name)
      assert.equal("café: 1.5\n", succeed("run", folder .. "/recipe.lua", "-o", folder .. "/résultats"))
    end)
  end
end)

describe("a folder with a bad file", function()
  local folder = folder_of { ["1.xml"] = "<Level>", ["2 é.XML"] = LEVEL, ["tiles/1.txt"] = "w?\n",
    ["tiles/2.TXT"] = TILES }

  for made, words in pairs {
    ["a.png"] = { "render", folder },
    ["b.png"] = { "render", folder .. "/tiles", "--game", "zelda" },
    ["modèle.safetensors"] = { "train", folder, "--epochs", 1, "--set", "decoder_size=2", "--set",
      "encoder_size=1" },
  } do
    it(("has it named by %s, which still makes %s"):format(words[1], made), function()
      table.move({ "-o", folder .. "/" .. made }, 1, 2, #words + 1, words)
      local outcome = support.perch(table.unpack(words))
      assert.equal(2, outcome.status)
      support.contains(outcome.err, words[2] .. "/1.")
      assert.equal("file", perch.system.kind(folder .. "/" .. made))
    end)
  end

  for _, command in ipairs { "check", "solve" } do
    it("has it named by " .. command .. ", which goes on", function()
      local outcome = support.perch(command, folder, "--json")
      local bad, good = outcome.out:match "^(.-)\n(.-)\n$"
      assert.equal(2, outcome.status)
      support.contains(perch.json.decode(bad).error, folder .. "/1.xml:1:")
      assert.same({ folder .. "/2 é.XML" }, { perch.json.decode(good).file, perch.json.decode(good).error })
    end)
  end
end)

describe("a host with decimal commas and a dictionary's order", function()
  it("reads and writes the same bytes", function()
    local locales = support.folder()
    if support.shell(("localedef -i de_DE -f ISO-8859-1 %s/comma"):format(locales)).status ~= 0 then
      return pending "localedef cannot build de_DE here"
    end
    local folder = folder_of { ["inputs/Z.xml"] = LEVEL, ["inputs/a.xml"] = LEVEL:gsub('"3"', '"4"'),
      ["inputs/fitness.lua"] = FITNESS }
    local function run_in(locale)
      local command = support.command("run", "tests/cli/fixtures/numbers.lua", locale, folder)
      local outcome = support.shell(("LOCPATH=%s %s"):format(locales, command))
      assert.equal(0, outcome.status, outcome.err)
      return outcome.out
    end
    local printed = run_in "C"
    support.contains(printed, "rate: 0.375")
    assert.equal(printed, run_in "comma")
    local difference = support.shell(("cd %s && diff -r C comma"):format(support.quote(folder)))
    assert.equal(0, difference.status, difference.out:sub(1, 2000))
  end)
end)
