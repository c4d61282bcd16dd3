---Tables in an order that is the same in every process, which that of `pairs` is not.
local ordered = {}

local RANKS = { number = 1, string = 2, boolean = 3 }

---Whether one string comes before another byte by byte, where `<` would follow the host's locale.
---@param a string
---@param b string
---@return boolean
function ordered.is_before(a, b)
  if "B" < "a" then -- only the C locales put capitals first
    return a < b
  end
  local at = 1
  while at <= #a and a:byte(at) == b:byte(at) do
    at = at + 1
  end
  return (a:byte(at) or -1) < (b:byte(at) or -1)
end

---@param a number|string|boolean
---@param b number|string|boolean
---@return boolean
local function precedes(a, b)
  if type(a) ~= type(b) then
    return RANKS[type(a)] < RANKS[type(b)]
  elseif type(a) == "boolean" then
    return b and not a
  elseif type(a) == "string" then
    return ordered.is_before(a, b)
  end
  return a < b
end

---The keys: those of `first` that are present, then numbers, strings and booleans sorted, then the rest.
---@param map table
---@param first? any[]
---@return any[]
function ordered.keys(map, first)
  local keys, placed, sortable, others = {}, {}, {}, {}
  for _, key in ipairs(first or {}) do
    if rawget(map, key) ~= nil and not placed[key] then
      keys[#keys + 1], placed[key] = key, true
    end
  end
  local sorted = true
  for key in next, map do
    if not placed[key] then
      local list = RANKS[type(key)] and sortable or others
      list[#list + 1] = key
      sorted = sorted and key == #sortable
    end
  end
  if not sorted then
    table.sort(sortable, precedes)
  end
  table.move(sortable, 1, #sortable, #keys + 1, keys)
  return table.move(others, 1, #others, #keys + 1, keys)
end

---Like `pairs`, in the order of `keys`.
---@param map table
---@return function iterator
---@return any state
---@return any start
function ordered.pairs(map)
  local metatable = getmetatable(map)
  if type(metatable) == "table" and metatable.__pairs then
    return pairs(map)
  elseif type(map) ~= "table" then
    error(("bad argument #1 to 'pairs' (table expected, got %s)"):format(type(map)), 2)
  end
  local keys, index = ordered.keys(map), 0
  return function()
    repeat
      index = index + 1
    until keys[index] == nil or rawget(map, keys[index]) ~= nil
    return keys[index], rawget(map, keys[index])
  end,
    map,
    nil
end

---Whether the keys are exactly 1 to n.
---@param map table
---@return boolean
function ordered.is_list(map)
  local count = 0
  for _ in next, map do
    count = count + 1
    if rawget(map, count) == nil then
      return false
    end
  end
  return true
end

return ordered
