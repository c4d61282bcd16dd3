---@meta perch.random

---Seeded random generators. Everything random in Perch draws on one, so that runs repeat.
local random = {}

---@class perch.Random
local Random = {}

---Makes a generator. With a stream, it is one of many unrelated generators for that seed.
---@param seed? integer 0 by default, which is an ordinary seed
---@param stream? integer
---@return perch.Random
function random.new(seed, stream) end

---A generator that will give the same numbers as this one.
---@return perch.Random
function Random:copy() end

---Draws a seed for another generator.
---@return integer
function Random:seed() end

---A number from `low` up to `high`.
---@param low? number 0 by default
---@param high? number 1 by default
---@return number
function Random:uniform(low, high) end

---A whole number from `low` to `high`, both included.
---@param low integer
---@param high integer
---@return integer
function Random:integer(low, high) end

---True with this probability.
---@param probability number
---@return boolean
function Random:chance(probability) end

---A normally distributed number.
---@param mean? number 0 by default
---@param deviation? number 1 by default
---@return number
function Random:normal(mean, deviation) end

---A list of standard normal numbers, such as a latent vector.
---@param count integer
---@return number[]
function Random:normals(count) end

---One item of a list, evenly or in proportion to the weights.
---@generic T
---@param items T[]
---@param weights? number[]
---@return T item
---@return integer index
function Random:pick(items, weights) end

---Shuffles a list in place.
---@generic T
---@param items T[]
---@return T[] items
function Random:shuffle(items) end

return random
