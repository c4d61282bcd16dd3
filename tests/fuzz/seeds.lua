-- Writes the first inputs of each harness. Usage: perch run tests/fuzz/seeds.lua FOLDER
local cache = require "perch.search.cache"
local checkpoint = require "perch.internal.checkpoint"
local perch = require "perch"
local serial = require "perch.internal.serial"
local support = require "tests.support"
local training = require "tests.fuzz.training"

local folder, counts = ..., {}

local function seed(harness, bytes)
  counts[harness] = (counts[harness] or 0) + 1
  assert(perch.system.make_folder(folder .. "/" .. harness))
  assert(perch.system.write(("%s/%s/seed-%d"):format(folder, harness, counts[harness]), bytes))
end

local function seed_text(harness, text)
  for _, form in pairs(support.forms(text)) do
    seed(harness, form)
  end
end

local ODD_LEVEL = [=[
<?xml version="1.0" encoding="utf-16"?>
<Level width="2" xmlns:m="urn:mod" m:by="a &amp; b&#10;">
<Camera x="0" y="2" minWidth="20" maxWidth="30">
<Score highScore="9">
<Birds><Bird type="BirdBlue"/><Bird type="BirdGreen"/></Birds>
<Slingshot x="-8" y="-2,5">
<GameObjects><!-- note -->
<Block type="RectBig" material="gold" x="1.5" y="-3.375" rotation="9e1" id="7"/>
<Pig type="PinkPig" material="" x="1.5" y="-2"/><TNT type="" x="4" y="-3.155"/>
<Platform type="Platform" x="6" y="0" rotation="20" scaleX="-2.5" scaleY="1"/>
<Novelty type="Storm" xmlns="urn:a&amp;b"><m:Gust force="2"/>text<![CDATA[<]]><?do it?></Novelty>
</GameObjects>
</Level>
]=]
local level = assert(perch.level.parse(ODD_LEVEL))
seed_text("level", ODD_LEVEL)
seed("level", level:xml())
seed("level", '<!DOCTYPE Level [<!ENTITY a "b">]><Level><GameObject label="1">&a;</GameObject></Level>')

seed_text("tiles", "wwwww\nwA.+w\nw1.gw\nwwwww\n")
seed("tiles", "\t. w\nA  \n")
seed_text("parameters", "2\nwood RectBig,ice Circle\n3,5\n0.5\n10\n\n1;1\n30\n")

seed_text("json", '{"a": [1, -2.5e3, true, null], "é\\n": {"b": "\\ud83d\\ude00"}}\n')

seed_text("outline", "..#..\n.###.\n#\té##\n")
local ring = "\0\0\0\0\0\0\0\0" .. "\0\255\255\255\255\255\255\0" .. ("\0\255\0\0\0\0\255\0"):rep(2)
seed("outline", "\1\8" .. ring .. ring:reverse())
local edge, sides = ("\255"):rep(60), "\255" .. ("\0"):rep(58) .. "\255"
seed("outline", "\1\60" .. edge .. sides:rep(40) .. edge)
local sketch = support.folder() .. "/sketch.png"
assert(perch.draw.save(level, sketch, { width = 32 }))
seed("outline", support.read(sketch))

local GVGAI_RULES = [[
BasicGame
	SpriteSet
		floor > Immovable img=a # a note
		moving >
			avatar > MovingAvatar
			box > Passive
	LevelMapping
		A > floor avatar
		# > wall
		. > floor
	TerminationSet
]]
seed_text("legend", GVGAI_RULES)
seed_text("legend", '{"tiles": {"X": ["solid", "ground"], "-": ["passable", "empty"], "E": "enemy"}}\n')

for _, name in ipairs(require("perch.internal.rules").names()) do
  for key, value in pairs(perch.physics.rules(name)) do
    seed("rules", perch.json.encode { [key] = value })
  end
  seed("rules", perch.json.encode(perch.physics.rules(name)))
end

local function vae(changes)
  return assert(perch.vae.train(training.sentences, training.options(changes)))
end

local function gan(settings)
  settings.alphabet, settings.rows, settings.columns, settings.latent_size = "abc", 2, 4, 2
  settings.width, settings.depth = 1 / 128, settings.depth or 1
  return perch.gan.new(settings)
end

local embedding = assert(perch.embedding.train(training.sentences, { size = 2, epochs = 1 }))
local models = { vae(), vae { embedding_size = 0, latent_every_step = true }, embedding, gan { depth = 2 },
  gan { patch = 2, attention = false, normalise = false } }
for _, codec in ipairs { "rows", "structures", "paper", "pieces" } do
  local options = training.options { codec = codec, on_loss = function() end }
  models[#models + 1] = assert(perch.model.train({ level }, options))
end
local path = support.folder() .. "/file"

local function seed_model(harness, model, options)
  assert(model:save(path, options))
  local bytes = support.read(path)
  local header, start = string.unpack("<s8", bytes)
  seed(harness, bytes)
  seed(harness, header:gsub('"checksum"', '"unused"') .. "\0" .. bytes:sub(start))
end

for _, model in ipairs(models) do
  seed_model("model", model)
  seed_model("any_model", model)
end
seed_model("model", models[2], { half = true })
local own_game = perch.tiles.game { name = "own", legend = { w = "wall", ["."] = "floor", A = "player" } }
for _, game in ipairs { perch.tiles.game(), own_game } do
  local examples = { assert(game:parse "wwww\nwA.w\nw..w\nwwww\n"), assert(game:parse "www\nwAw\nw.w\n") }
  seed_model("any_model", perch.tiles.train { levels = examples, game = game, method = "patterns" })
end

local search = perch.cmaes.new { mean = { 0, 1 }, population = 4, lower = -3, upper = 3, restarts = 1 }
search:ask()
search:tell { 4, 2, 3, 1 }
local axis = { name = "x", low = 0, high = 1, cells = 2 }
local archive = perch.qd.archive { axes = { axis, axis }, ceiling = 9, learning_rate = 0.5 }
archive:add { fitness = 1, measures = { 0.2, 0.7 } }
local remembered = cache.new(4, 2)
remembered:put(7, { 1, 2 })
local trainer, trained = training.new(), gan { attention = false }
trainer:step()
trained:train({ "abcabcab" }, { batch = 2 })
local plain = { 1, 0.5, "text", { yes = true, no = false } }
plain[5] = plain
local known_only = perch.level.new { pieces = { level:get(1), level:get(4) }, birds = { "BirdRed" } }
for _, value in ipairs { plain, level, known_only, perch.random.new(1), search, archive, remembered,
  models[1], embedding, trained, perch.tiles.game():parse "wA\n", { trainer = trainer:state() } } do
  seed("checkpoint", (serial.pack({ state = value }):gsub('"checksum"', '"optional"')))
end
checkpoint.save(path, plain)
seed("checkpoint", support.read(path))
