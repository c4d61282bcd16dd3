-- perch run recipes/difficulty-pack.lua
local perch = require "perch"

---@param values number[]
---@return number correlation of the values with their order, after Pearson
local function correlation_with_order(values)
  local mean = 0
  for _, value in ipairs(values) do
    mean = mean + value / #values
  end
  local covariance, order_variance, variance = 0, 0, 0
  for index, value in ipairs(values) do
    local place = index - (#values + 1) / 2
    covariance = covariance + place * (value - mean)
    order_variance, variance = order_variance + place ^ 2, variance + (value - mean) ^ 2
  end
  return covariance / math.sqrt(order_variance * variance)
end

return {
  description = "A pack from easy to hard, played again in full with another seed, and with equal birds.",
  seed = 0,
  parameters = { count = 10, difficulty = "easy,hard", plays = 100, equal_birds = 4 },
  run = function(run)
    local given = run.parameters
    local pack = perch.generate.levels { count = given.count, difficulty = given.difficulty, seed = run.seed }
    assert(not pack.shortfall, pack.shortfall)
    local again, equal, rows = {}, {}, {}
    for index, level in ipairs(pack.levels) do
      local settings, control = { plays = given.plays, seed = run.seed + 1000 + index }, level:copy()
      again[index] = perch.play.win_share(level, settings)
      equal[index] = again[index]
      if #level:birds() ~= given.equal_birds then
        equal[index] = perch.play.win_share(perch.builder.give_birds(control, given.equal_birds), settings)
      end
      local pigs = level:count { kind = "pig" }
      rows[index] = { #level:birds(), pigs, pack.shares[index], again[index], equal[index] }
      run:levels { { level = level, shots = pack.shots[index], measures = { win_share = again[index] } } }
    end
    run:figure("share that wins the first level", again[1])
    run:figure("share that wins the last level", again[#again])
    run:figure("correlation with the order", correlation_with_order(again))
    run:figure("correlation with equal birds", correlation_with_order(equal))
    local columns = { "birds", "pigs", "the pack's estimate", "played again", "with equal birds" }
    run:table("Each level", { columns = columns, rows = rows })
  end,
}
