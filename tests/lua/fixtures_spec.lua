-- Every later version must open these files whole. Mend the code, never the files.
local checkpoint = require "perch.internal.checkpoint"
local perch = require "perch"
local support = require "tests.support"

local FOLDER = "tests/fixtures/0.1/"

local function assert_near(expected, found)
  assert.equal(#expected, #found)
  for index, number in ipairs(expected) do
    assert.near(number, found[index], 1e-4)
  end
end

describe("the files of Perch 0.1", function()
  local level = assert(perch.level.load(FOLDER .. "level.xml"))

  it("give a level", function()
    assert.same({
      { kind = "block", type = "RectSmall", material = "ice", x = 0.5, y = -3.06, rotation = 90 },
      { kind = "pig", type = "BasicSmall", x = 2, y = -3.25, rotation = 0 },
      { kind = "tnt", type = "TNT", x = 3, y = -3.155, rotation = 0 },
      { kind = "platform", type = "Platform", x = 6, y = 0, rotation = 20, scale_x = 2.5, scale_y = 0.5 },
    }, { level:get(1), level:get(2), level:get(3), level:get(4) })
    assert.same({ width = 3, camera_x = 1, camera_y = 2, camera_min_width = 21, camera_max_width = 31,
      slingshot_x = -7, slingshot_y = -2.5 }, level:scene())
    assert.same({ 4, "7", { "BirdRed", "BirdYellow" }, {} },
      { #level, level:attribute(1, "id"), level:birds(), level:warnings() })
  end)

  it("give shots", function()
    assert.same({ { { angle = 12.5, pull = 1 }, { angle = -3, pull = 0.75, tap = 0.5 } }, "Box2D 2.4.1" },
      { perch.play.load_shots(FOLDER .. "level.xml") })
  end)

  it("give a tile level", function()
    assert.equal("wwww\nwA+w\nw1gw\nwwww\n", assert(perch.tiles.game():load(FOLDER .. "tiles.txt")):text())
  end)

  it("give requests", function()
    assert.same({
      { count = 2, forbidden = { "wood RectBig", "ice Circle" }, pigs = { 3, 5 }, minutes = 1.5, first = 4 },
      { count = 1, forbidden = {}, pigs = { 1, 2 }, minutes = 30, first = 6 },
    }, perch.competition.read(FOLDER .. "parameters.txt"))
  end)

  it("give an embedding", function()
    local embedding = assert(perch.embedding.load(FOLDER .. "embedding.safetensors"))
    assert.same({ "a", "café 100%", "b" }, embedding:words())
    assert_near({ -1.31183, 0.52967 }, embedding:vector "b")
  end)

  it("give a VAE of one-hot words, from 16-bit weights", function()
    local vae = assert(perch.vae.load(FOLDER .. "vae.safetensors"))
    local info = vae:info()
    assert.same({ "a note", { "a", "café 100%", "b" } }, { vae:notes(), vae:words() })
    assert.same({ 204, 2, 2, true }, { info.weights, info.epochs, info.longest, info.latent_every_step })
    assert_near({ -0.61322, -0.57360 }, vae:encode({ { "b", "a" } })[1])
  end)

  it("give a model of levels, whose words mean what they did", function()
    local model = assert(perch.model.load(FOLDER .. "levels.safetensors"))
    assert.same({ "rows", 0.01 }, { model.codec.kind, model.codec.step })
    assert_near({ 0.18621, -0.56208 }, model:encode({ level })[1])
    local spelt = assert(perch.sentence.decode(model.vae:words()))
    assert.same({ #level, level:scene(), level:get(4) }, { #spelt, spelt:scene(), spelt:get(1) })
    assert.same({ "ice", 0.5, 90 }, { spelt:get(2).material, spelt:get(2).x, spelt:get(2).rotation })
    assert.is_true(#model:decode({ { 1, 1 } }, { temperature = 1 })[1] > 0)
  end)

  it("give a model of tile levels", function()
    local model, latent = assert(perch.tiles.load_model(FOLDER .. "tiles.safetensors")), {}
    for index = 1, 32 do
      latent[index] = index % 3 - 1
    end
    assert.equal(".22A\n.w2w\n..gw\n1ww+\n", model:decode({ latent })[1]:text())
  end)

  -- Forced, since the version of Perch or of its solver may be another.
  local function resume(name)
    local folder = support.folder()
    assert.equal(0, support.shell(("cp -r %s%s/. %s"):format(FOLDER, name, folder)).status)
    local settings = { folder = folder, resume = true, force = true, quiet = true, checkpoint = 0 }
    return (perch.recipe.execute(FOLDER .. "recipe.lua", settings))
  end

  it("give the record of a finished run", function()
    local record = resume "finished"
    assert.same({ 5, "level-04.xml" }, { record.seed, record.levels[1].file })
    assert.same({ { name = "half", value = 0.5 }, { name = "die", value = 2 } }, record.figures)
  end)

  it("give a run in which every loop goes on from its checkpoint", function()
    local save, first_saved = checkpoint.save, {}
    finally(function()
      checkpoint.save = save
    end)
    function checkpoint.save(path, value)
      local name = path:match "([^/]*)%.checkpoint$"
      first_saved[name] = first_saved[name] or #(value.rows or {})
    end
    local record = resume "interrupted"

    assert.same({ { name = "half", value = 0.5 }, { name = "die", value = 2 } }, record.figures)
    assert.equal(level:xml(), record.levels[1].level:xml())
    assert.same({ ga = 3, nsga2 = 3, ["map-elites"] = 3, ["cma-mae"] = 3, vae = 3, evolution = 3,
      training = 3, search = 3 }, first_saved)
    for _, series in ipairs(record.series) do
      local saved = checkpoint.load(("%sinterrupted/checkpoints/%s.checkpoint"):format(FOLDER, series.name))
      assert.same(saved.rows, { series.rows[1], series.rows[2] })
      assert.equal(4, #series.rows, series.name) -- a loop that began again would have 6
    end
  end)
end)
