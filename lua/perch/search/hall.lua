---The best levels of a search, best first: different ones for one objective, and the front for several.
local population = require "perch.search.population"

local hall = {}

---@class perch.search.HallRules
---@field size integer
---@field front integer the size, with several objectives
---@field alike fun(a: any, b: any): boolean

---@param entries perch.Individual[]
---@return boolean
function hall.is_front(entries)
  return entries[1] ~= nil and entries[1].values ~= nil and #entries[1].values > 1
end

---@param candidate perch.Individual
---@return boolean
function hall.is_finite(candidate)
  local sum = 0
  for _, value in ipairs(candidate.values) do
    sum = sum + (value - value)
  end
  return sum == 0
end

---@param a perch.Individual
---@param b perch.Individual
---@return boolean whether a is worse in no objective
function hall.is_as_good(a, b)
  for index, value in ipairs(b.values or { b.fitness }) do
    if a.values[index] > value then
      return false
    end
  end
  return true
end

---Whether the entry leaves the candidate no place on a front. Of two with equal values the tidier stays.
---@param entry perch.Individual
---@param candidate perch.Individual
---@return boolean
local function covers(entry, candidate)
  local is_tidier = (candidate.mess or math.huge) < (entry.mess or math.huge)
  return hall.is_as_good(entry, candidate) and not (is_tidier and hall.is_as_good(candidate, entry))
end

---Whether a sound candidate's values are finite, and good enough to enter.
---@param entries perch.Individual[]
---@param candidate perch.Individual
---@param rules perch.search.HallRules
---@return boolean
function hall.admits(entries, candidate, rules)
  if #candidate.values == 1 then
    local has_room = #entries < rules.size or candidate.fitness < entries[#entries].fitness
    return has_room and hall.is_finite(candidate)
  end
  for _, entry in ipairs(entries) do
    if covers(entry, candidate) then
      return false
    end
  end
  return hall.is_finite(candidate)
end

---Drops the worst, or from a front the most crowded.
---@param entries perch.Individual[]
---@param size integer
---@return perch.Individual[] entries
function hall.trim(entries, size)
  while #entries > size do
    table.remove(entries, hall.is_front(entries) and population.pareto(entries)[#entries] or #entries)
  end
  return entries
end

---Appends those of the others that are like no entry.
---@param entries perch.Individual[]
---@param others perch.Individual[] unlike each other
---@param rules perch.search.HallRules
function hall.append(entries, others, rules)
  local count = #entries
  for _, other in ipairs(others) do
    local is_new = true
    for index = 1, count do
      is_new = is_new and not rules.alike(other.level, entries[index].level)
    end
    if is_new then
      table.insert(entries, other)
    end
  end
end

---Adds a candidate unless one as good is like it. Worse ones that are like it go.
---@param entries perch.Individual[]
---@param candidate perch.Individual
---@param rules perch.search.HallRules
function hall.offer(entries, candidate, rules)
  if not hall.admits(entries, candidate, rules) then
    return
  end
  local place, several = 1, #candidate.values > 1
  while entries[place] and entries[place].fitness <= candidate.fitness do
    if not several and rules.alike(candidate.level, entries[place].level) then
      return
    end
    place = place + 1
  end
  table.insert(entries, place, candidate)
  for index = #entries, 1, -1 do
    local other = entries[index]
    if several and index ~= place and covers(candidate, other) then
      table.remove(entries, index)
    elseif not several and index > place and rules.alike(candidate.level, other.level) then
      table.remove(entries, index)
    end
  end
  hall.trim(entries, several and rules.front or rules.size)
end

return hall
