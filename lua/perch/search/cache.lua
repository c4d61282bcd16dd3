---Remembers a fixed number of numbers for each of the latest keys. It lies in flat arrays, so that a large
---one costs the garbage collector and checkpoints little.
local serial = require "perch.internal.serial"

local cache = {}

---@class perch.ga.Cache
---@field limit integer
---@field width integer
---@field count integer how many keys have ever been put
---@field keys integer[] by slot
---@field slots table<integer, integer> by key
---@field numbers number[] `width` for each slot
local Cache = {}
local metatable = { __name = "perch.ga.Cache", __index = Cache }

---@param limit integer the oldest key goes when there are more
---@param width integer
---@return perch.ga.Cache
function cache.new(limit, width)
  local self = { limit = limit, width = width, count = 0, keys = {}, slots = {}, numbers = {} }
  return setmetatable(self, metatable)
end

---@param key integer
---@return number[]?
function Cache:get(key)
  local slot = self.slots[key]
  return slot and table.move(self.numbers, (slot - 1) * self.width + 1, slot * self.width, 1, {})
end

---@param key integer
---@param numbers number[]
function Cache:put(key, numbers)
  if self.limit == 0 then
    return
  elseif not self.slots[key] then
    local slot = self.count % self.limit + 1
    self.slots[self.keys[slot] or key] = nil
    self.keys[slot], self.slots[key], self.count = key, slot, self.count + 1
  end
  table.move(numbers, 1, self.width, (self.slots[key] - 1) * self.width + 1, self.numbers)
end

local HEADER, WIDEST = "<jjj", 1 << 16

---@param self perch.ga.Cache
---@return string
function metatable.__pack(self)
  local format, width = "<j" .. ("n"):rep(self.width), self.width
  local parts = { HEADER:pack(self.limit, width, self.count) }
  for slot, key in ipairs(self.keys) do
    parts[slot + 1] = format:pack(key, table.unpack(self.numbers, (slot - 1) * width + 1, slot * width))
  end
  return table.concat(parts)
end

---@param bytes string
---@return perch.ga.Cache
function metatable.__unpack(bytes)
  local limit, width, count, start = HEADER:unpack(bytes)
  if width < 0 or width > WIDEST then
    error("a saved cache is damaged", 0)
  end
  local self, format = cache.new(limit, width), "<j" .. ("n"):rep(width)
  for at = start, #bytes, format:packsize() do
    local entry = { format:unpack(bytes, at) }
    self:put(table.remove(entry, 1), entry)
  end
  self.count = count
  return self
end

serial.register(metatable, "perch.search.cache")

return cache
