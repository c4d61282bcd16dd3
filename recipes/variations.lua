-- perch run recipes/variations.lua
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")

local EACH, SHOWN = 4, 2

---The share of a level's movable pieces that another has too, of the same type and within 0.1 units.
---@param level perch.Level
---@param other perch.Level
---@return number
local function share_kept(level, other)
  local kept = 0
  for _, piece in level:pieces() do
    for _, twin in other:pieces { type = piece.type } do
      local is_near = (twin.x - piece.x) ^ 2 + (twin.y - piece.y) ^ 2 <= 0.01
      if piece.kind ~= "platform" and is_near and (twin.rotation - piece.rotation) % 180 == 0 then
        kept = kept + 1
        break
      end
    end
  end
  return kept / perch.measures.size(level)
end

---@param level perch.Level
---@return perch.Level half without its pigs and its upper half
local function lower_half(level)
  local half, middle = level:copy(), perch.level.ground + perch.measures.height(level) / 2
  for index = #half, 1, -1 do
    local piece = half:get(index)
    if piece.kind == "pig" or piece.kind ~= "platform" and piece.y > middle then
      half:remove(index)
    end
  end
  return half
end

---The control: as many blocks as a variation changes get another type where they are.
---@param level perch.Level
---@param chance perch.Random
---@return perch.Level
local function swap_blindly(level, chance)
  local swapped = level:copy()
  for index in level:pieces { kind = "block" } do
    if chance:chance(0.3) then
      swapped:set(index, { type = perch.level.types[chance:integer(1, 8)] })
    end
  end
  return swapped
end

---@param run perch.Run
---@param option "like"|"from"
---@param sources perch.Level[]
---@return perch.Level[] made
local function measure(run, option, sources)
  local made, shown, least, most, rise, copies, start = {}, {}, 1, 0, 0, 0, os.clock()
  for index, source in ipairs(sources) do
    local levels = perch.generate.levels { [option] = source, count = EACH, seed = run.seed }.levels
    for _, level in ipairs(levels) do
      local kept = share_kept(source, level)
      least, most = math.min(least, kept), math.max(most, kept)
      rise = rise + perch.measures.height(level) - perch.measures.height(source)
      made[#made + 1] = level
    end
    copies = copies + #levels * perch.measures.summarise(levels, { simulate = false }).duplicates
    if index <= SHOWN then
      table.move({ source, table.unpack(levels) }, 1, #levels + 1, #shown + 1, shown)
    end
  end
  run:figure(option .. ": CPU seconds a level", (os.clock() - start) / #made)
  run:figure(option .. ": share of the levels asked for", #made / (EACH * #sources))
  run:figure(option .. ": share that stands", perch.measures.stability(made))
  run:figure(option .. ": share that copies another", copies / #made)
  run:figure(option .. ": least share kept in place", least)
  run:figure(option .. ": most share kept in place", most)
  run:figure(option .. ": mean rise", rise / #made)
  local layout = { crop = true, columns = EACH + 1, width = 260 }
  assert(perch.draw.save(shown, ("%s/%s.png"):format(run.folder, option), layout))
  run:picture(("A level, and what `%s` makes of it"):format(option), option .. ".png")
  return made
end

return {
  description = "Variations of levels that stand, and levels built on their lower halves.",
  seed = 0,
  parameters = { levels = data.path "structures", count = 30 },
  run = function(run)
    local all = data.levels(run, run.parameters.levels, 2 * run.parameters.count)
    local chance = perch.random.new(run.seed)
    local sources, halves, controls = {}, {}, {}
    for _, level in ipairs(chance:shuffle(all)) do
      local half = #sources < run.parameters.count and lower_half(level)
      if half and perch.measures.size(half) > 0 and perch.measures.stability { level, half } == 1 then
        sources[#sources + 1], halves[#halves + 1] = level, half
        controls[#controls + 1] = swap_blindly(level, chance)
      end
    end
    local made = measure(run, "like", sources)
    run:figure("share that stands after blind swaps", perch.measures.stability(controls))
    local built = measure(run, "from", halves)
    run:levels(table.move(built, 1, #built, #made + 1, made))
  end,
}
