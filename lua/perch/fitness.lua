local culprit = require "perch.internal.culprit"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local pool = require "perch.workers.pool"
local progress = require "perch.progress"
local spec = require "perch.workers.spec"

---Fitness scripts: files that return a function from a level to a number, where lower is better.
---@class perch.fitness
local fitness = {}

---A loaded fitness script. Call it on one level, or `evaluate` many.
---@class perch.Fitness
---@field path? string the script's file
---@operator call(perch.Level): number
local Fitness = {}
local metatable = { __name = "perch.Fitness", __index = Fitness }

---@class perch.FitnessOptions
---@field parameters? table what the script receives as `...`; an empty table by default
---@field seed? integer of the script's math.random, which otherwise depends only on the level; 0 by default
---@field objectives? integer the script returns a list of this many numbers instead of one number
---@field globals? table<string, any> values and functions that the script sees as globals
---@field time_limit? number CPU seconds for one level; PERCH_TIME_LIMIT or 10 by default
---@field instruction_limit? number Lua instructions for one level; none by default, or 1e8 when restricted
---@field restricted? boolean for a stranger's script: no files, processes, native modules or bytecode
---@field memory_limit? integer bytes that a restricted script may hold; 64 MiB by default

local RULES = {
  parameters = { "table" },
  seed = { "integer", default = 0 },
  objectives = { "integer", min = 1 },
  globals = { "table" },
  time_limit = { "number" },
  instruction_limit = { "number", min = 1 },
  restricted = { "boolean", default = false },
  memory_limit = { "integer", min = 1 << 20 },
}

---Loads a script, or wraps a function. It raises an error that names the file and line of any mistake.
---@param source string|function|perch.Fitness a path, which may name a shipped script
---@param settings? perch.FitnessOptions
---@return perch.Fitness
function fitness.load(source, settings)
  settings = options.resolve(settings, RULES)
  local fields = {
    arguments = { settings.parameters or {} },
    seed = settings.seed,
    seconds = spec.time_limit(settings.time_limit),
    instructions = settings.instruction_limit,
    several = true,
  }
  local self = { objectives = settings.objectives, parameters = fields.arguments[1], seed = settings.seed }
  if settings.memory_limit and not settings.restricted then
    error("'memory_limit' needs restricted = true", 2)
  elseif type(source) == "string" then
    self.path = spec.read(source, fields).path
    self.pool = settings.restricted and require("perch.workers.restricted").new(fields, settings)
      or pool.new(fields, settings.globals)
  elseif settings.restricted then
    error("only a script given by its path can be restricted", 2)
  elseif getmetatable(source) == metatable then
    return source
  elseif type(source) == "function" then
    fields.path = "the fitness function"
    self.pool = pool.wrap(fields, source)
  else
    error("a fitness is the path of a script, or a function, not " .. type(source), 2)
  end
  return setmetatable(self, metatable)
end

---@param value any
---@return string
local function describe(value)
  if value == nil then
    return "nil (is a `return` missing?)"
  elseif type(value) == "string" then
    return ("the string %q"):format(value:match "^[^\n]*":sub(1, 40))
  end
  return type(value) == "boolean" and "the boolean " .. tostring(value) or "a " .. type(value)
end

---@param self perch.Fitness
---@param value any
---@return number? value
---@return string? fault
local function check_number(self, value)
  if type(value) ~= "number" then
    return nil, describe(value)
  elseif value ~= value and not self.warned then
    self.warned = true
    progress.warn(self.pool:position() .. ": the function returned NaN (0/0?), which counts as the worst")
  end
  return value == value and value or math.huge
end

---@param self perch.Fitness
---@param value any
---@param several? boolean
---@return number|number[]|nil value
---@return string? fault
local function check(self, value, several)
  local is_list = type(value) == "table" and #value > 0
  if self.objectives and (not is_list or #value ~= self.objectives) then
    return nil, type(value) == "table" and "a list of " .. #value or describe(value)
  elseif not (self.objectives or several and is_list) then
    return check_number(self, is_list and value.returned_apart and value[1] or value)
  end
  local numbers = {}
  for index = 1, #value do
    local number, fault = check_number(self, value[index])
    if fault then
      return nil, "a list that holds " .. fault
    end
    numbers[index] = number
  end
  return numbers
end

---@param word string
---@return string
local function shell_word(word)
  return word:find "^[%w_./=,+-]+$" and word or "'" .. word:gsub("'", [['\'']]) .. "'"
end

---The command that runs the script again on one level, with the parameters that a command line can give.
---@param self perch.Fitness
---@param level_path string
---@return string
local function retry_command(self, level_path)
  local words = { "perch run", shell_word(self.path) }
  for name, value in ordered.pairs(self.parameters) do
    if type(value) == "number" or type(value) == "string" or type(value) == "boolean" then
      words[#words + 1] = "--set " .. shell_word(("%s=%s"):format(name, value))
    end
  end
  if self.seed ~= 0 then
    table.insert(words, "--seed=" .. self.seed)
  end
  return ("%s --level %s"):format(table.concat(words, " "), shell_word(level_path))
end

---@param self perch.Fitness
---@param message string
---@param item any
---@param generation? integer
local function fail(self, message, item, generation)
  local notes, saved = { generation and "generation " .. generation }, culprit.save(item)
  if saved then
    notes[#notes + 1] = "the level is saved as " .. saved
  end
  if saved and self.path then
    notes[#notes + 1] = ("retry with `%s`"):format(retry_command(self, saved))
  end
  error(#notes > 0 and ("%s (%s)"):format(message, table.concat(notes, "; ")) or message, 0)
end

---@param self perch.Fitness
---@param items any[]
---@param several? boolean
---@return any[] values
---@return perch.Failure? failure
local function evaluate(self, items, several)
  local values, failure = self.pool:map(items)
  for index = 1, failure and failure.index - 1 or #items do
    local value, fault = check(self, values[index], several)
    if fault then
      local wanted = self.objectives and ("a list of %d numbers"):format(self.objectives) or "a number"
      local message = ("%s: the function must return %s, not %s"):format(self.pool:position(), wanted, fault)
      return values, { index = index, message = message }
    end
    values[index] = value
  end
  return values, failure
end

local EVALUATE_RULES = { generation = { "integer" }, several = { "boolean" } }

---Scores many levels, on every core if the script is a file. NaN becomes infinity. On a mistake it saves
---the level that caused it, and raises an error with the script's file and line and the generation.
---@param levels any[] levels, or whatever else the script takes
---@param settings? { generation?: integer, several?: boolean } `several` takes any number of objectives
---@return number[] values or a list for each level, with `objectives` or `several`
function Fitness:evaluate(levels, settings)
  settings = options.resolve(settings, EVALUATE_RULES)
  if type(levels) ~= "table" then
    error("expected a list of levels, not " .. type(levels), 2)
  end
  local values, failure = evaluate(self, levels, settings.several)
  if failure then
    fail(self, failure.message, levels[failure.index], settings.generation)
  end
  return values
end

---@param self perch.Fitness
---@param level any
---@param settings? { several?: boolean }
---@return number
function metatable.__call(self, level, settings)
  if level == nil then
    error("expected a level, not nil", 2)
  end
  local values, failure = evaluate(self, { level }, type(settings) == "table" and settings.several)
  return failure and error(failure.message, 0) or values[1]
end

return fitness
