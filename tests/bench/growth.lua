-- The time and peak memory of whole commands, on the usual work and on ten times as much.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local MOST_TIME, MOST_MEMORY = 12, 10

---@param levels any[]
---@param game? perch.GameInterface
---@return string folder
local function saved(levels, game)
  local folder = support.folder()
  assert(perch.files.save_levels(levels, folder, { game = game }))
  return folder
end

---@param count integer
---@return string folder
local function built(count)
  return saved(assert(perch.builder.build_all(count, { verify = false })))
end

---Ten levels whose pieces were knocked aside, each so many times, so that the work is even.
---@param copies integer
---@return string folder
local function shaken(copies)
  local random, levels = perch.random.new(1), {}
  for _, level in ipairs(assert(perch.builder.build_all(10, { verify = false }))) do
    for index, piece in level:pieces() do
      if piece.kind ~= "platform" and random:chance(0.2) then
        level:set(index, { x = piece.x + random:normal(0, 0.3) })
      end
    end
    for _ = 1, copies do
      table.insert(levels, level)
    end
  end
  return saved(levels)
end

local SIZES = {
  zelda = { "16x12", "51x38" },
  ["lode-runner"] = { "32x22", "100x70" },
  sokoban = { "9x9", "28x29" },
}

---@param name string
---@param scale integer
---@return string options
local function tiles(name, scale)
  return ("--game %s --size %s"):format(name, SIZES[name][scale == 1 and 1 or 2])
end

---@param scale integer
---@return string folder
local function runner_levels(scale)
  local folder = support.folder()
  bench.shell(("%s generate -n 5 %s -o %s"):format(bench.program, tiles("lode-runner", scale), folder))
  return folder
end

---Each has a piece of gold bricked in.
---@param scale integer
---@return string folder
local function unplayable_runner_levels(scale)
  local runner = perch.tiles.game "lode-runner"
  local levels = assert(runner:load_all(runner_levels(scale)))
  for index, level in ipairs(levels) do
    for row = 9, 11 do
      for column = 9, 11 do
        level = level:with(row, column, row == 10 and column == 10 and "G" or "B")
      end
    end
    levels[index] = level
  end
  return saved(levels, runner)
end

-- Noise keeps a search from ending early.
local RESTLESS = support.file("restless.lua", [[
  return function(level) return math.abs(#level - 50) / 10 + math.random() end]])

-- Each is a name, and the command for a scale of 1 or 10.
local CASES = {
  { "train, 200 levels", function(scale)
    return "train " .. built(200 * scale)
  end, megabytes = 1000 },
  { "train the paper's network, 200 levels", function(scale)
    return "train --codec rows --epochs 3 " .. built(200 * scale)
  end },
  { "repair, 10 levels", function(scale)
    return "repair " .. shaken(scale)
  end },
  { "generate, 100 levels", function(scale)
    return "generate -n " .. 100 * scale
  end },
  { "evolve by latent, 100 generations", function(scale)
    return ("evolve --method latent --fitness %s --generations %d"):format(RESTLESS, 100 * scale)
  end },
  { "evolve by build, 200 generations", function(scale)
    return ("evolve --method build --fitness %s --generations %d"):format(RESTLESS, 200 * scale)
  end },
  { "generate, Zelda's tiles", function(scale)
    return "generate " .. tiles("zelda", scale)
  end },
  { "generate, Lode Runner's tiles", function(scale)
    return "generate " .. tiles("lode-runner", scale)
  end },
  { "generate, Sokoban's tiles", function(scale)
    return "generate " .. tiles("sokoban", scale)
  end },
  { "train, Lode Runner's tiles", function(scale)
    return "train " .. runner_levels(scale)
  end },
  { "repair, Lode Runner's tiles", function(scale)
    return "repair --game lode-runner " .. unplayable_runner_levels(scale)
  end },
  { "evolve, Zelda's tiles", function(scale)
    return "evolve --fitness scripts/objectives/zelda/walks.lua --generations 20 " .. tiles("zelda", scale)
  end },
}

---@param words string
---@return { seconds: number, megabytes: number }
local function measure(words)
  local cost = {}
  cost.seconds = bench.seconds(function()
    cost.megabytes = bench.peak_memory(("%s -o %s/result"):format(words, support.folder()))
  end)
  return cost
end

for _, case in ipairs(CASES) do
  local name, command = table.unpack(case)
  if name:find(... or "", 1, true) then -- an argument picks cases by their names
    local usual, large = measure(command(1)), measure(command(10))
    local time, memory = large.seconds / usual.seconds, large.megabytes / usual.megabytes
    local figure = ("%.2f s and %.0f MB; ten times that, %.1f s (%.1fx) and %.0f MB (%.1fx)")
      :format(usual.seconds, usual.megabytes, large.seconds, time, large.megabytes, memory)
    local target = ("at most %dx and %dx"):format(MOST_TIME, MOST_MEMORY)
    bench.report(name, figure, target, time <= MOST_TIME and memory <= MOST_MEMORY)
    if case.megabytes then
      bench.under(name .. ", ten times that at the peak", large.megabytes, "MB", case.megabytes)
    end
  end
end
