-- Time an epoch and peak memory as the corpus grows: the builder's levels, the paper's model, checkpoints on.
-- Each size runs as `growth.lua LEVELS EPOCHS`, in a process of its own.
local bench = require "tests.bench.support.bench"
local perch = require "perch"
local support = require "tests.support"

local SIZES = { { levels = 200, epochs = 5 }, { levels = 2000, epochs = 3 }, { levels = 10000, epochs = 1 } }
local MOST_COST_A_LEVEL, MOST_MEGABYTES = 1.5, 4000

---Prints the median seconds an epoch, on the wall and of the CPU, and the vocabulary. An epoch's clock starts
---at its first word of progress, which leaves out CBOW and the checkpoints.
---@param count integer
---@param epochs integer
local function train(count, epochs)
  local levels, wall, cpu, began = assert(perch.builder.build_all(count, { verify = false })), {}, {}, nil
  perch.progress.listen(function()
    began = began or { wall = perch.system.clock(), cpu = os.clock() }
  end)
  local function on_epoch()
    wall[#wall + 1], cpu[#cpu + 1], began = perch.system.clock() - began.wall, os.clock() - began.cpu, nil
  end
  perch.recipe.execute({
    name = "growth",
    run = function(run)
      local settings = { epochs = epochs, validation = 0, run = run, on_epoch = on_epoch }
      local model = assert(perch.model.train(levels, settings))
      assert(model:save(run.folder .. "/model.safetensors"))
      print(bench.median(wall), bench.median(cpu), model.vae:info().words)
    end,
  }, { folder = support.folder() .. "/run" })
end

if ... then
  return train(math.tointeger(arg[1]), math.tointeger(arg[2]))
end

for index, size in ipairs(SIZES) do
  local megabytes, output = bench.peak_memory(("run %s %d %d"):format(arg[0], size.levels, size.epochs))
  local seconds, cpu, words = output:match "(%S+)\t(%S+)\t(%d+)"
  local figure = ("%.2f s an epoch (%.2f s of CPU)"):format(seconds, cpu)
  local name, smaller = ("%d levels, %d words"):format(size.levels, words), SIZES[index - 1]
  size.seconds = tonumber(seconds)
  if smaller then
    local growth, limit = size.seconds / smaller.seconds, MOST_COST_A_LEVEL * size.levels / smaller.levels
    figure = ("%s, %.1fx that of %d levels"):format(figure, growth, smaller.levels)
    bench.report(name, figure, ("at most %gx"):format(limit), growth <= limit)
  else
    bench.report(name, figure)
  end
  bench.under(name .. ", at the peak", megabytes, "MB", MOST_MEGABYTES)
end
