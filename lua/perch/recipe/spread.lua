---The mean and deviation of a recipe's figures over several seeds.
local csv = require "perch.internal.csv"
local events = require "perch.recipe.events"
local json = require "perch.json"
local record = require "perch.recipe.record"
local system = require "perch.system"

local spread = {}

local COLUMNS = { "name", "mean", "deviation", "min", "max", "runs" }

---@class perch.Spread
local Spread = {}
Spread.__index = Spread

---Marks the folder as an unfinished run over seeds.
---@param name string
---@param seeds integer[]
---@param set table<string, any>
---@param folder string
---@return perch.Spread
function spread.new(name, seeds, set, folder)
  local summary = { name = name, seeds = seeds, set = json.object(), finished = false }
  for key, value in pairs(set) do
    summary.set[key] = value
  end
  record.write_json(summary, folder)
  return setmetatable({ summary = summary, folder = folder, names = {}, values = {} }, Spread)
end

---@param figures { name: string, value: number }[] of one seed
function Spread:add(figures)
  for _, figure in ipairs(figures) do
    if not self.values[figure.name] then
      self.names[#self.names + 1], self.values[figure.name] = figure.name, {}
    end
    table.insert(self.values[figure.name], figure.value + 0.0)
  end
end

---@param name string
---@param values number[]
---@return perch.FigureSpread
local function summarise(name, values)
  local sum, squares, least, most = 0, 0, math.huge, -math.huge
  for _, value in ipairs(values) do
    sum, least, most = sum + value, math.min(least, value), math.max(most, value)
  end
  local mean = sum / #values
  for _, value in ipairs(values) do
    squares = squares + (value - mean) ^ 2
  end
  local deviation = math.sqrt(squares / math.max(#values - 1, 1))
  return { name = name, mean = mean, deviation = deviation, min = least, max = most, runs = #values }
end

---Writes and prints the summary.
---@param quiet boolean
---@return perch.FigureSpread[]
function Spread:finish(quiet)
  local figures = {}
  for index, name in ipairs(self.names) do
    local figure = summarise(name, self.values[name])
    figures[index] = figure
    if not quiet then
      local mean, deviation = events.format_figure(figure.mean), events.format_figure(figure.deviation)
      print(("%s: mean %s, deviation %s (%d runs)"):format(name, mean, deviation, figure.runs))
    end
  end
  assert(system.write(self.folder .. "/figures.csv", csv.encode(COLUMNS, figures)))
  self.summary.figures, self.summary.finished = figures, true
  record.write_json(self.summary, self.folder)
  return figures
end

return spread
