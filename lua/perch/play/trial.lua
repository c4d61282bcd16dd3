---Noisy plays of one level by the naive agent. It is a function of plain data, so that workers can run it.
local core = require "perch.core.play"
local random = require "perch.random"
local session = require "perch.play.session"

-- Iterations. With all 100 and whole shots, a pack would take three times as long for nearly the same shares.
local ROUGH, FINE = 15, 40
local AFTERMATH = { preview = 4 }

---@class perch.Trial
---@field level perch.Level
---@field rules? perch.Rules
---@field seed integer
---@field plays integer
---@field rough boolean quicker still, and it wins a little too often

---@param trial perch.Trial
---@return { birds_used: integer[], survivors: integer[] } result birds of each win; pigs of each loss
return function(trial)
  local start = assert(core.new(trial.level, { rules = trial.rules }))
  local rules = start:rules()
  rules.iterations = math.min(rules.iterations, trial.rough and ROUGH or FINE)
  local game, seeds = start:copy { rules = rules }, random.new(trial.seed)
  local result = { birds_used = {}, survivors = {} }
  for _ = 1, trial.plays do
    local settings = { agent = "naive", noise = session.NOISE, seed = seeds:seed() }
    local ending = session.ending(game, settings, AFTERMATH)
    if ending:state().won then
      table.insert(result.birds_used, ending:state().birds_used)
    end
    for _, pig in ipairs(ending:pieces "pig") do
      table.insert(result.survivors, pig.index)
    end
  end
  return result
end
