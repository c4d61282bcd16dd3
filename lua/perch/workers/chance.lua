---The math.random of a script on the workers. Its numbers depend only on the seed and the item in hand,
---so they are the same on any worker, in any order, and after a resume.
local digest = require "perch.core.digest"
local random = require "perch.random"
local serial = require "perch.internal.serial"

local chance = {}

local current = { seed = 0 }

---@return perch.Random
local function generator()
  if not current.generator then -- most scripts never draw, and so never pay for the hash
    local packed, bytes = pcall(serial.pack, { current.item, current.place })
    local stream = tonumber(digest.sha256(packed and bytes or ""):sub(1, 15), 16)
    current.generator = random.new(current.seed, stream)
  end
  return current.generator
end

---@param first? integer
---@param second? integer
---@return number
local function draw(first, second)
  if first == nil then
    return generator():uniform()
  elseif first == 0 and second == nil then
    return generator():integer(math.mininteger, math.maxinteger)
  end
  local low, high = math.tointeger(second and first or 1), math.tointeger(second or first)
  if not (low and high) or low > high then
    error(("bad argument to 'random' (%s)"):format(low and high and "interval is empty" or "not whole"), 2)
  end
  return generator():integer(low, high)
end

---@param seed? number
---@param stream? integer
local function reseed(seed, stream)
  current.generator = seed and random.new(math.floor(seed), stream) or current.generator
end

local Scope = {}

---@param scope table
function Scope.__close(scope)
  -- luacheck: ignore 122
  current, math.random, math.randomseed = scope.outer, scope.random, scope.randomseed
end

---Replaces math.random and math.randomseed until the result is closed.
---@param seed integer
---@param item any
---@param place? integer
---@return table scope for a `<close>` variable
function chance.enter(seed, item, place)
  local scope = { seed = seed, item = item, place = place, outer = current }
  scope.random, scope.randomseed = math.random, math.randomseed
  current, math.random, math.randomseed = scope, draw, reseed -- luacheck: ignore 122
  return setmetatable(scope, Scope)
end

return chance
