---@meta perch.selection

---Ranking a population and choosing parents, for loops of your own. Lower is better, and NaN is worst.
---Each ranking gives the indices from best to worst, and takes at most 32,768 individuals.
local selection = {}

---Ranks by penalty, and then by value. Equals stay in their given order.
---@param values number[]
---@param penalties? number[] 0 for an individual that breaks no constraint
---@return integer[] order
function selection.by_penalty(values, penalties) end

---Runarsson and Yao's stochastic ranking, which lets some good individuals with a penalty rank high.
---@param values number[]
---@param penalties number[]
---@param random perch.Random
---@param probability? number that neighbours are compared by value in spite of a penalty; 0.45 by default
---@return integer[] order
function selection.stochastic(values, penalties, random, probability) end

---Ranks as NSGA-II does: by Pareto front, and the less crowded first. A lower penalty dominates a higher.
---Repeats of a point come last in its front.
---@param values number[][] each individual's objectives
---@param penalties? number[]
---@return integer[] order
---@return integer[] fronts each individual's front; nothing dominates those of front 1
function selection.pareto(values, penalties) end

---The winner's place when `size` of `count` ranked individuals are drawn, with replacement.
---@param count integer
---@param size integer
---@param random perch.Random
---@return integer
function selection.tournament(count, size, random) end

return selection
