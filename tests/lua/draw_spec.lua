local perch = require "perch"
local support = require "tests.support"

local draw = perch.draw

local function size_of(png)
  local width, height = (">I4I4"):unpack(png, 17)
  return { width, height }
end

local function hut()
  local level = perch.level.new { pieces = { { type = "Platform", x = 4, y = -1 } }, birds = { "BirdBlue" } }
  level:drop { type = "RectMedium", x = -0.9, rotation = 90, material = "stone" }
  level:drop { type = "RectMedium", x = 0.9, rotation = 90, material = "ice" }
  level:drop { type = "BasicSmall" }
  level:drop { type = "RectBig" }
  level:drop { type = "TNT" }
  return level
end

describe("pictures of levels", function()
  it("take their format from the path", function()
    local folder = support.folder()
    assert(draw.save(hut(), folder .. "/a.PNG", { width = 180 }))
    assert(draw.save(hut(), folder .. "/a.svg"))
    assert.same({ 180, 100 }, size_of(support.read(folder .. "/a.PNG")))
    support.contains(support.read(folder .. "/a.svg"), "<svg")
    support.raises("must end in .png or .svg", draw.save, hut(), folder .. "/a.jpg")
    support.contains(select(2, draw.save(hut(), folder .. "/no/a.png")), "no/a.png")
  end)

  it("make a sheet of a list", function()
    local sheet = draw.picture({ hut(), hut(), hut() }, { width = 180, columns = 2 })
    assert.same({ 378, 218 }, size_of(sheet))
  end)

  it("are the same each time, with any caption", function()
    local settings = { format = "svg", captions = "<script>\255\0\237\160\128" .. ("é"):rep(500) }
    local svg = draw.picture(hut(), settings)
    assert.equal(svg, draw.picture(hut(), settings))
    assert.not_equal(svg, draw.picture(hut(), { format = "svg" }))
    assert.is_nil(svg:find "<script")
  end)

  it("show what settling did", function()
    local level = hut()
    level:remove(2)
    local settled = perch.physics.settle(level)
    local before = draw.picture(level, { width = 180 })
    assert.not_equal(before, draw.picture(level, { width = 180, settled = settled }))
    support.raises("of another level", draw.picture, hut(), { settled = settled })
  end)

  it("take empty and vast levels, and refuse what is past the limits", function()
    local vast = perch.level.new { pieces = { { type = "TNT", x = 1e6, y = -1e6 } } }
    vast:add { type = "Platform", x = -1e6, scale_x = 1e4, scale_y = 0 }
    assert.same({ 90, 50 }, size_of(draw.picture(vast, { width = 90, crop = true })))
    assert.same({ 90, 50 }, size_of(draw.picture(perch.level.new(), { width = 90, crop = true })))
    support.contains(draw.text(vast, { colour = false }), "%")
    support.raises("1 to 1000 levels", draw.picture, {})
    support.raises("the limit is 16384", draw.picture, { hut(), hut() }, { width = 9000 })
    support.raises("did you mean 'captions'", draw.picture, hut(), { caption = "a" })
  end)
end)

describe("a level as text", function()
  it("keeps to its size and shows every kind", function()
    local text, lines = draw.text(hut(), { columns = 30, rows = 8, colour = false }), 0
    for line in text:gmatch "(.-)\n" do
      lines = lines + 1
      assert.is_true(#line <= 30)
    end
    assert.is_true(lines <= 8)
    assert.matches("!.*=.*#.*@.*%+.*%%", text)
  end)

  it("leaves the terminal's colours as they were", function()
    for line in draw.text(hut(), { colour = true }):gmatch "(.-)\n" do
      assert.matches("\27%[0m$", line)
    end
  end)
end)

describe("charts", function()
  it("draw any numbers", function()
    local awkward =
      { {}, { 5 }, { 0, 0 }, { 1e-300, 2e-300 }, { -1e308, 1e308 }, { 1, 0 / 0, false, math.huge } }
    for _, y in ipairs(awkward) do
      for _, log_y in ipairs { false, true } do
        local series = { { name = "a", y = y } }
        local png = draw.chart { series = series, log_y = log_y, width = 200, height = 200 }
        assert.same({ 200, 200 }, size_of(png))
      end
      support.contains(draw.heatmap { cells = { y }, format = "svg" }, "<svg")
    end
  end)

  it("are saved when given a path, and refuse what makes no sense", function()
    local path = support.folder() .. "/chart.svg"
    assert.is_true(draw.chart({ series = { { y = { 1, 2 } } } }, path))
    local expected = draw.chart { series = { { x = { 1, 2 }, y = { 1, 2 } } }, format = "svg" }
    assert.equal(expected, support.read(path))
    support.raises("only 1 of x", draw.chart, { series = { { x = { 1 }, y = { 1, 2 } } } })
    support.raises("below its high", draw.heatmap, { cells = { { 1 } }, x = { low = 1, high = 1 } })
    local endless = setmetatable({}, { __len = function() return 1 << 40 end })
    support.raises("at most", draw.heatmap, { cells = { endless } })
  end)
end)
