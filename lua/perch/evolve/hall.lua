---The best levels of a search, best first, of which none copies another. It is plain data, for checkpoints.
local measures = require "perch.measures"

local hall = {}

---@class perch.Evolved
---@field level perch.Level
---@field fitness number
---@field z number[] the latent vector that decodes to it
---@field shots? table[] with `solvable`, shots that win it

---Whether a level of this fitness could enter.
---@param entries perch.Evolved[]
---@param size integer
---@param fitness number
---@return boolean
function hall.has_room(entries, size, fitness)
  return #entries < size or fitness < entries[#entries].fitness
end

---Adds an entry unless one as good is like it. Worse ones that are like it go.
---@param entries perch.Evolved[]
---@param size integer
---@param entry perch.Evolved
function hall.offer(entries, size, entry)
  if not hall.has_room(entries, size, entry.fitness) then
    return
  end
  local place, index = 1, 1
  while entries[index] do
    local other = entries[index]
    local alike = measures.is_copy(entry.level, other.level) or measures.is_copy(other.level, entry.level)
    if other.fitness <= entry.fitness and alike then
      return
    elseif alike then
      table.remove(entries, index)
    else
      place = other.fitness <= entry.fitness and index + 1 or place
      index = index + 1
    end
  end
  table.insert(entries, place, entry)
  entries[size + 1] = nil
end

return hall
