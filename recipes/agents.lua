-- perch run recipes/agents.lua --set levels=generated
local perch = require "perch"
local data = dofile(perch.files.find "recipes/support/data.lua")

local SHOWN = 12
local AGENTS = { { name = "naive", play = perch.play.run }, { name = "search", play = perch.play.solve } }

---@param run perch.Run
---@return perch.Level[]
local function gather(run)
  local parameters = run.parameters
  if parameters.levels ~= "generated" then
    return data.levels(run, parameters.levels, parameters.count)
  end
  local model = run:input(parameters.model)
  return perch.generate.levels({ model = model, count = parameters.count, seed = run.seed }).levels
end

---Times are of the CPU, summed over threads.
---@param agent table
---@param levels perch.Level[]
---@param seed integer
---@return perch.Outcome[] outcomes each with its `seconds`, and whether it `repeats` on a fresh load
local function play_all(agent, levels, seed)
  local outcomes = {}
  local bar <close> = perch.progress.new { label = agent.name, total = #levels }
  for index, level in ipairs(levels) do
    local began = os.clock()
    local outcome = assert(agent.play(level, { seed = seed + index }))
    outcome.seconds = os.clock() - began
    local again = assert(perch.play.replay(perch.level.parse(level:xml()), outcome.shots))
    outcome.repeats = again.solved == outcome.solved and again.score == outcome.score
    outcomes[index] = outcome
    bar:update(index)
  end
  return outcomes
end

---@param run perch.Run
---@param name string
---@param outcomes perch.Outcome[]
local function summarise(run, name, outcomes)
  local counts, seconds, birds = { solved = 0, steady = 0, repeats = 0 }, {}, 0
  for index, outcome in ipairs(outcomes) do
    for key in pairs(counts) do
      counts[key] = counts[key] + (outcome[key] and 1 or 0)
    end
    seconds[index], birds = outcome.seconds, birds + (outcome.solved and outcome.birds_used or 0)
  end
  local total = 0
  for _, each in ipairs(seconds) do
    total = total + each
  end
  table.sort(seconds)
  run:figure(name .. ": wins", counts.solved)
  if outcomes[1].steady ~= nil then
    run:figure(name .. ": steady wins", counts.steady)
  end
  run:figure(name .. ": plays that repeat on a fresh load", counts.repeats)
  run:figure(name .. ": birds a win", birds / math.max(counts.solved, 1))
  run:figure(name .. ": median CPU seconds a level", seconds[#seconds // 2 + 1])
  run:figure(name .. ": CPU seconds in all", total)
  run:figure(name .. ": most CPU seconds a level", seconds[#seconds])
end

return {
  description = "Win rates and times of both agents, with each level's own birds.",
  seed = 0,
  parameters = { levels = data.path "corpus", count = 100, model = perch.model.default },
  run = function(run)
    local levels, outcomes = gather(run), nil
    run:figure("levels", #levels)
    for _, agent in ipairs(AGENTS) do
      outcomes = run:step(agent.name, function()
        return play_all(agent, levels, run.seed)
      end)
      summarise(run, agent.name, outcomes)
    end
    for index = 1, math.min(SHOWN, #levels) do
      run:levels { { level = levels[index], shots = outcomes[index].shots } }
    end
  end,
}
