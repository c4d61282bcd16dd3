-- perch run recipes/outlines.lua
local perch = require "perch"

local outlines = dofile(perch.files.find "recipes/support/outlines.lua")

---Intersection over union, with the shape stretched onto the box around the blocks. It takes nothing from the
---generator but the level.
---@param level perch.Level
---@param rows string[]
---@return number
local function overlap_of(level, rows)
  local all = level:bounds { kind = "block" }
  local width, height = all.width / #rows[1], all.height / #rows
  local inside, blocks, shape = 0, 0, 0
  for _, block in level:pieces { kind = "block" } do
    local box = perch.level.bounds(block)
    blocks, shape = blocks + box.width * box.height, 0
    for row, text in ipairs(rows) do
      for column in text:gmatch "()#" do
        local right, bottom = all.left + column * width, all.top - row * height
        local across = math.min(box.right, right) - math.max(box.left, right - width)
        local up = math.min(box.top, bottom + height) - math.max(box.bottom, bottom)
        inside, shape = inside + math.max(0, across) * math.max(0, up), shape + width * height
      end
    end
  end
  return inside / (blocks + shape - inside)
end

---The baseline: each column is solid, with no joints, from the ground to the shape's highest cell in it.
---@param rows string[]
---@return number
local function overlap_of_columns(rows)
  local filled, solid, is_begun = 0, 0, {}
  for row, text in ipairs(rows) do
    for column in text:gmatch "()#" do
      filled = filled + 1
      if not is_begun[column] then
        is_begun[column], solid = true, solid + #rows - row + 1
      end
    end
  end
  return filled / solid
end

return {
  description = "Builds the letters A to Z and ten buildings, beside solid columns.",
  seed = 0,
  parameters = { height = 0.0 }, -- 0 leaves it to the generator
  run = function(run)
    local levels, names, rows = {}, {}, {}
    local total, least, columns, slowest = 0, 1, 0, 0
    local bar <close> = perch.progress.new { label = "building", total = #outlines }
    for index, outline in ipairs(outlines) do
      local start, settings = os.clock(), { outline = outline.rows, seed = run.seed }
      if run.parameters.height > 0 then
        settings.height = run.parameters.height
      end
      local result = perch.generate.levels(settings)
      slowest = math.max(slowest, os.clock() - start)
      local level = result.levels[1] or error(outline.name .. ": " .. result.shortfall, 0)
      local overlap, baseline = overlap_of(level, outline.rows), overlap_of_columns(outline.rows)
      total, least, columns = total + overlap, math.min(least, overlap), columns + baseline
      levels[index], names[index] = level, ("%s  %.2f"):format(outline.name, overlap)
      rows[index] = { outline.name, overlap, baseline, level:count { kind = "block" }, result.notes[1] }
      bar:update(index)
    end
    run:figure("mean overlap", total / #outlines)
    run:figure("least overlap", least)
    run:figure("mean overlap of solid columns", columns / #outlines)
    run:figure("most CPU seconds for one", slowest)
    run:table("Each shape", { columns = { "shape", "overlap", "columns", "blocks", "built" }, rows = rows })
    local layout = { crop = true, columns = 6, width = 220, captions = names }
    assert(perch.draw.save(levels, run.folder .. "/outlines.png", layout))
    run:picture("Every shape", "outlines.png")
    run:levels(levels)
  end,
}
