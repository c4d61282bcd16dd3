-- Fine-tunes the default model on some levels, and compares its raw samples with levels that it has not seen.
local perch = require "perch"

local data = dofile(perch.files.find "recipes/support/data.lua")
local style = dofile(perch.files.find "recipes/support/style.lua")

local NEW_SHARE, TWIN_DISTANCE = 0.4, 0.1

---@param piece perch.Piece
---@return string
local function shape_of(piece)
  return piece.type .. (piece.type:find "^Rect" and math.floor(piece.rotation % 180 + 0.5) % 180 or "")
end

---@param levels perch.Level[]
---@return table<string, table[]> the places of each shape, each with the number of its level
local function places_of(levels)
  local places = {}
  for number, level in ipairs(levels) do
    for _, piece in level:pieces() do
      local shape = shape_of(piece)
      places[shape] = places[shape] or {}
      table.insert(places[shape], { level = number, x = piece.x, y = piece.y })
    end
  end
  return places
end

---Whether under 40% of the movable pieces lie where one of their shape does in any one training level.
---@param level perch.Level
---@param places table<string, table[]>
---@return boolean
local function is_new_in_place(level, places)
  local twins, most = {}, 0
  for _, piece in level:pieces() do
    local counted = {}
    for _, place in ipairs(piece.kind ~= "platform" and places[shape_of(piece)] or {}) do
      local is_twin = (place.x - piece.x) ^ 2 + (place.y - piece.y) ^ 2 <= TWIN_DISTANCE ^ 2
      if is_twin and not counted[place.level] then
        counted[place.level], twins[place.level] = true, (twins[place.level] or 0) + 1
        most = math.max(most, twins[place.level])
      end
    end
  end
  return most < NEW_SHARE * perch.measures.size(level)
end

---@param levels perch.Level[]
---@param test fun(level: perch.Level): boolean
---@return number
local function share(levels, test)
  local count = 0
  for _, level in ipairs(levels) do
    count = count + (test(level) and 1 or 0)
  end
  return count / #levels
end

---@param run perch.Run
---@param name string
---@param levels perch.Level[]
---@param training perch.Level[]
local function measure(run, name, levels, training)
  local index, places = perch.measures.index(training), places_of(training)
  local summary = perch.measures.summarise(levels, { training = index })
  run:figure(name .. ": share that stands", summary.stable)
  run:figure(name .. ": share that is new, in place", share(levels, function(level)
    return is_new_in_place(level, places)
  end))
  run:figure(name .. ": share that is new, however moved or mirrored", share(levels, function(level)
    return not index:find(level, NEW_SHARE)
  end))
  run:figure(name .. ": share that copies a training level", summary.copies)
  run:figure(name .. ": median movable pieces", summary.medians.pieces)
  run:figure(name .. ": median height", summary.medians.height)
end

---@param levels perch.Level[]
---@param first integer
---@param last integer
---@return perch.Level[]
local function slice(levels, first, last)
  return table.move(levels, first, math.min(last, #levels), 1, {})
end

return {
  description = "Fine-tuning the default model on a few levels",
  seed = 1,
  parameters = {
    levels = data.path "structures",
    model = "models/pieces.safetensors",
    training = 100,
    unseen = 400, -- at most
    samples = 400,
  },
  run = function(run)
    local parameters = run.parameters
    local levels = data.levels(run, parameters.levels, parameters.training + parameters.unseen)
    perch.random.new(run.seed):shuffle(levels)
    local training = slice(levels, 1, parameters.training)
    local unseen = slice(levels, #training + 1, #training + parameters.unseen)
    assert(#unseen >= 2, "'training' must leave some levels unseen")
    local base = assert(perch.model.load(run:input(parameters.model)))
    local settings = { seed = run.seed, run = run, progress = true, on_loss = function() end }
    local model = assert(base:fine_tune(training, settings))
    assert(model:save(run.folder .. "/model.safetensors"))

    local samples, real = model:sample(parameters.samples, { seed = run.seed }), style.of(unseen)
    measure(run, "samples", samples, training)
    measure(run, "unseen levels", unseen, training)
    local unguided = model:sample(parameters.samples // 4, { seed = run.seed, guided = false })
    run:figure("unguided samples: share that stands", perch.measures.stability(unguided))
    local half = #unseen // 2
    local first_half, second_half = slice(unseen, 1, half), slice(unseen, half + 1, #unseen)
    local halves = style.distance(style.of(first_half), style.of(second_half))
    run:figure("style: samples to unseen levels", style.distance(style.of(samples), real))
    run:figure("style: one half of the unseen levels to the other", halves)
    run:figure("style: training levels to unseen levels", style.distance(style.of(training), real))
    local before = base:sample(parameters.samples, { seed = run.seed })
    run:figure("style: samples before fine-tuning to unseen levels", style.distance(style.of(before), real))

    local shown = table.move(samples, 1, 12, math.min(6, #training) + 1, slice(training, 1, 6))
    assert(perch.draw.save(shown, run.folder .. "/samples.png", { columns = 6, width = 220, crop = true }))
    run:picture("Six training levels, and the first samples", "samples.png")
  end,
}
