---@meta perch.cmaes

---CMA-ES, which minimises a function of real numbers: ask for points, and tell their values.
local cmaes = {}

---@class perch.CmaesOptions
---@field mean number[] where to start; at most 2,000 numbers
---@field sigma? number the first deviation, about a quarter of the range to search; 1 by default
---@field population? integer points a generation, at most 8,192; 4 + 3 ln(size) by default
---@field lower? number|number[] one bound for all coordinates, or one each; none by default
---@field upper? number|number[] likewise
---@field seed? integer 0 by default
---@field restarts? integer how often to start again with twice the population; 0 by default
---@field active? boolean also learn from the worse half; true by default
---@field target? number stop at this value or below
---@field max_evaluations? number stop after this many values
---@field flat_generations? integer stop after this many in a row with all values equal; 10 by default
---@field value_tolerance? number stop when values vary less; 1e-11 by default
---@field step_tolerance? number stop when steps are below this times the first sigma; 1e-11 by default

---@class perch.CmaesState
---@field generation integer over all restarts
---@field evaluations integer
---@field population integer
---@field restarts integer so far
---@field sigma number the deviation along the widest coordinate
---@field mean number[]

---@alias perch.CmaesStop
---| "target"
---| "evaluations"
---| "flat" # all values were equal, although the search kept widening
---| "value_tolerance"
---| "step_tolerance"
---| "stagnation" # neither the best nor the median value has improved for a long time
---| "condition" # one direction is 1e7 times narrower than another
---| "divergence" # steps have grown 1e12 times

---@class perch.Cmaes
local Cmaes = {}

---Starts a search.
---@param options perch.CmaesOptions
---@return perch.Cmaes
function cmaes.new(options) end

---Brings back a search from its `dump`. It goes on exactly as the original would.
---@param bytes string
---@return perch.Cmaes? search
---@return string? message
function cmaes.restore(bytes) end

---This generation's points, within the bounds. They stay the same until `tell`.
---@return number[][]
function Cmaes:ask() end

---Gives each point its value; lower is better, and NaN is worst. When most tie for best, the search widens.
---@param values number[]
function Cmaes:tell(values) end

---The rule that ends the search after the last generation, or nil. It is safe to go on regardless.
---@return perch.CmaesStop?
function Cmaes:stopped() end

---The best point so far, or nil while no value has been a number.
---@return number[]? point
---@return number? value
function Cmaes:best() end

---Where the search is.
---@return perch.CmaesState
function Cmaes:state() end

---The whole state as bytes, for `restore`.
---@return string
function Cmaes:dump() end

return cmaes
