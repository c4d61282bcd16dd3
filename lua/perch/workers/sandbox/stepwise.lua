---Keeps each call of the engine short, since the guard and the limit on memory see only what happens between
---calls. A list, which can name one level a million times, is taken one level at a time.
local measures = require "perch.core.measures"
local physics = require "perch.core.physics"
local play = require "perch.core.play"

local stepwise = {}

-- Neither a step of the solver nor the tracing of an arc can be cut short. These allow the largest level
-- under the shipped rules.
local MOST_PIECE_ITERATIONS, MOST_PIECE_STEPS = 1e6, 5e7
local MOST_PIECES_COVERED = 6000 -- of both levels; every pair is compared

local engine_index, engine_coverage = measures.index, measures.coverage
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

---@param is_too_much boolean
local function refuse_if(is_too_much)
  if is_too_much then
    error("this could take too long on so large a level, for a restricted script", 0)
  end
end

---@param level any
---@return integer pieces 0 if it is no level, which the engine will say
local function size_of(level)
  return debug.getmetatable(level) == level_class and #level or 0
end

---@param options any
---@return perch.Rules
local function rules_in(options)
  if type(options) ~= "table" then
    return physics.rules {}
  end
  return physics.rules { rules = rawget(options, "rules") }
end

---@param simulate fun(levels: perch.Level[], options: any): any[]
---@return function
local function one_at_a_time(simulate)
  return function(levels, options)
    simulate({}, options) -- checks the options
    local iterations = rules_in(options).iterations
    local results = {}
    for index, level in ipairs(check_levels(levels)) do
      refuse_if(#level * iterations > MOST_PIECE_ITERATIONS)
      results[index] = simulate({ level }, options)[1]
    end
    return results
  end
end

---@param level any
---@param options any
local function check_game(level, options)
  local rules, pieces = rules_in(options), size_of(level)
  refuse_if(pieces * rules.iterations > MOST_PIECE_ITERATIONS)
  refuse_if(pieces * rules.shot_time / rules.step > MOST_PIECE_STEPS)
end

local function bound_games()
  local new = play.new
  local methods = getmetatable(assert(new(require("perch.level").new(), { rules = {} }))).__index
  local copy = methods.copy
  ---@param level any
  ---@param options any
  ---@return perch.Game? game
  ---@return string? message
  function play.new(level, options)
    check_game(level, options)
    return new(level, options)
  end
  ---@param game perch.Game
  ---@param options any
  ---@return perch.Game
  function methods.copy(game, options)
    if type(options) == "table" and rawget(options, "rules") ~= nil then
      check_game(methods.level(game), options)
    end
    return copy(game, options)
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

---@param first any
---@param second any
---@return number
local function coverage(first, second)
  refuse_if(size_of(first) + size_of(second) > MOST_PIECES_COVERED)
  return engine_coverage(first, second)
end

---Changes the state's bindings themselves, so that every module above them is held to this too.
function stepwise.install()
  physics.settle, physics.stands = one_at_a_time(physics.settle), one_at_a_time(physics.stands)
  bound_games()
  measures.index, measures.coverage = new_index, coverage
end

return stepwise
