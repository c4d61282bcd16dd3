-- Outlines, legends and rule sets read the same however they were saved. cli/dialects_spec has the others.
local legend = require "perch.tiles.legend"
local perch = require "perch"
local shape = require "perch.core.shape"
local support = require "tests.support"

local ART = "é.##..\n.####.\n##..##\n"
local JSON_LEGEND = '{\n"tiles": {\n"X": ["solid", "mur épais"],\n"-": ["passable", "empty"]\n}\n}\n'
local GVGAI_RULES = [[
BasicGame
  SpriteSet
    sol > Immovable # pavé
    moving >
      hero > MovingAvatar
  LevelMapping
    H > sol hero
    # > wall
]]
local RULE_SET = "-- Gravité lunaire\nreturn {\n  gravity = 1.62,\n  wood = { friction = 2 },\n}\n"

---@param text string
---@return string xml
local function built_from(text)
  local outline = assert(shape.load(support.file("Tour.TXT", text)))
  return assert(shape.build(outline, { effort = 0, height = 1.5 })):xml()
end

for form in pairs(support.forms "") do
  describe("saved with " .. form .. ",", function()
    it("a JSON legend gives its tiles", function()
      local tiles = assert(legend.load(support.file("Jeu.JSON", support.forms(JSON_LEGEND)[form])))
      assert.same({ "solid", "mur épais" }, tiles.X.tags)
      assert.same({ "passable", "empty" }, tiles["-"].tags)
    end)

    it("GVGAI's rules give their tiles", function()
      local tiles = assert(legend.load(support.file("Jeu.txt", support.forms(GVGAI_RULES)[form])))
      assert.same({ "hero", "moving" }, { tiles.H.name, tiles.H.tags[2] })
      assert.equal("wall", tiles["#"].name)
    end)

    it("a rule set gives its numbers", function()
      local rules = perch.physics.rules(support.file("Lune.lua", support.forms(RULE_SET)[form]))
      assert.same({ 1.62, 2 }, { rules.gravity, rules.wood.friction })
    end)

    if form ~= "blank lines and stray spaces" then -- between the rows of a picture, those are part of it
      it("text art gives the same structure", function()
        assert.equal(built_from(ART), built_from(support.forms(ART)[form]))
      end)
    end
  end)
end
