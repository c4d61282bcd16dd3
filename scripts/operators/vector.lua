-- A genome of `size` numbers from `low` to `high`, with the operators of NSGA-II: simulated binary
-- crossover and polynomial mutation. A higher `spread` index keeps children nearer to their parents.
local parameters = ...
local size = assert(parameters.size, "the parameter 'size' is required")
local low, high, spread = parameters.low or 0, parameters.high or 1, parameters.spread or 20

---@param value number
---@return number
local function clamp(value)
  return math.min(math.max(value, low), high)
end

---@param random perch.Random
---@return number[]
local function uniform(random)
  local genome = {}
  for i = 1, size do
    genome[i] = random:uniform(low, high)
  end
  return genome
end

---@param a number[]
---@param b number[]
---@param random perch.Random
local function simulated_binary(a, b, random)
  for i = 1, size do
    if random:chance(0.5) then
      local u = random:uniform()
      local stretch = (u < 0.5 and 2 * u or 1 / (2 - 2 * u)) ^ (1 / (spread + 1))
      local middle, half = (a[i] + b[i]) / 2, stretch * (a[i] - b[i]) / (random:chance(0.5) and 2 or -2)
      a[i], b[i] = clamp(middle + half), clamp(middle - half)
    end
  end
end

---@param genome number[]
---@param random perch.Random
local function polynomial(genome, random)
  for i = 1, size do
    if random:chance(1 / size) then
      local step = (1 - random:uniform() ^ (1 / (spread + 1))) * (high - low)
      genome[i] = clamp(genome[i] + (random:chance(0.5) and step or -step))
    end
  end
end

return {
  initialise = uniform,
  crossover = { simulated_binary = { simulated_binary, chance = 0.9 } },
  mutation = { polynomial = polynomial },
}
