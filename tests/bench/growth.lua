-- Time an epoch and peak memory as the corpus grows: the builder's levels, the paper's model, checkpoints on.
-- Each size runs as `growth.lua LEVELS EPOCHS`, in a process of its own.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local SIZES = { { levels = 200, epochs = 7 }, { levels = 2000, epochs = 3 }, { levels = 10000, epochs = 1 } }
local MOST_COST_A_LEVEL, MOST_MEGABYTES = 1.5, 4000

---Prints the median seconds of the epochs after the first, and the vocabulary.
---@param count integer
---@param epochs integer
local function train(count, epochs)
  local levels, times, last = assert(perch.builder.build_all(count, { verify = false })), {}, nil
  local function on_epoch()
    local now = perch.system.clock()
    times[#times + 1], last = last and now - last, now
  end
  perch.recipe.execute({
    name = "growth",
    run = function(run)
      local settings = { epochs = epochs + 1, validation = 0, run = run, on_epoch = on_epoch }
      local model = assert(perch.model.train(levels, settings))
      assert(model:save(run.folder .. "/model.safetensors"))
      print(bench.median(times), model.vae:info().words)
    end,
  }, { folder = support.folder() .. "/run" })
end

if ... then
  return train(math.tointeger(arg[1]), math.tointeger(arg[2]))
end

for index, size in ipairs(SIZES) do
  local megabytes, output = bench.peak_memory(("run %s %d %d"):format(arg[0], size.levels, size.epochs))
  local seconds, words = output:match "(%S+)\t(%d+)"
  local name, smaller = ("%d levels, %d words"):format(size.levels, words), SIZES[index - 1]
  size.seconds = tonumber(seconds)
  if smaller then
    local growth, limit = size.seconds / smaller.seconds, MOST_COST_A_LEVEL * size.levels / smaller.levels
    local figure = ("%.2f s an epoch, %.1fx that of %d levels"):format(size.seconds, growth, smaller.levels)
    bench.report(name, figure, ("at most %gx"):format(limit), growth <= limit)
  else
    bench.report(name, ("%.2f s an epoch"):format(size.seconds))
  end
  bench.under(name .. ", at the peak", megabytes, "MB", MOST_MEGABYTES)
end
