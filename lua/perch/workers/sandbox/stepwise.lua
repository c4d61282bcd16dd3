---The engine's calls on many levels, taken one level at a time. A list can name one level a million times,
---and the guard and the limit on memory see only what happens between calls.
local measures = require "perch.core.measures"
local physics = require "perch.core.physics"

local stepwise = {}

-- No step of the solver can be cut short. This allows the largest level under the game's own rules.
local MOST_PIECE_ITERATIONS = 10000 * 100

local engine_index = measures.index
local level_class = getmetatable(require("perch.level").new())

---@param levels any
---@return perch.Level[]
local function check_levels(levels)
  if type(levels) ~= "table" then
    error("the levels must be a list, not " .. type(levels), 0)
  end
  local checked = {}
  for index = 1, rawlen(levels) do
    checked[index] = rawget(levels, index)
    if debug.getmetatable(checked[index]) ~= level_class then
      error(("item %d must be a level, not %s"):format(index, type(checked[index])), 0)
    end
  end
  return checked
end

---@param simulate fun(levels: perch.Level[], options: any): any[]
---@return function
local function one_at_a_time(simulate)
  return function(levels, options)
    simulate({}, options) -- checks the options
    local iterations = physics.rules({ rules = options and rawget(options, "rules") }).iterations
    local results = {}
    for index, level in ipairs(check_levels(levels)) do
      if #level * iterations > MOST_PIECE_ITERATIONS then
        error("so many iterations could take too long on so large a level, for a restricted script", 0)
      end
      results[index] = simulate({ level }, options)[1]
    end
    return results
  end
end

---Stands in for a perch.CopyIndex. It holds copies of its levels, which count towards the limit on memory.
local Index = { __name = "perch.CopyIndex", __index = {} }

---@param self table
---@param level perch.Level
---@return integer place
function Index.__index.add(self, level)
  self[#self + 1] = level_class.__index.copy(level)
  return #self
end

---@param self table
---@param level perch.Level
---@param ... any
---@return integer? place
function Index.__index.find(self, level, ...)
  for place, original in ipairs(self) do
    local single <close> = engine_index { original }
    if single:find(level, ...) then
      return place
    end
  end
  return nil
end

---@param self table
function Index.__close(self)
  for place = #self, 1, -1 do
    self[place] = nil
  end
end

Index.__index.close = Index.__close

---@param levels? perch.Level[]
---@return table
local function new_index(levels)
  local index = setmetatable({}, Index)
  for _, level in ipairs(check_levels(levels or {})) do
    index:add(level)
  end
  return index
end

---Changes the state's bindings themselves, so that every module above them is held to this too.
function stepwise.install()
  physics.settle, physics.stands = one_at_a_time(physics.settle), one_at_a_time(physics.stands)
  measures.index = new_index
end

return stepwise
