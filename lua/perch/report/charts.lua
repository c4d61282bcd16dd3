---The charts of a report. Each function gives a list of { name, source } or { name, problem }.
local draw = require "perch.draw"
local embed = require "perch.report.embed"

local charts = {}

local WIDTH, HEIGHT, MOST_POINTS, MOST_PAIRS = 560, 340, 1000, 10
local COUNTERS = { generation = true, epoch = true, iteration = true }
local SHARED = {
  best = "fitness",
  mean = "fitness",
  median = "fitness",
  worst = "fitness",
  reconstruction = "loss",
  validation = "loss",
}

---A chart that cannot be drawn must not cost a finished run its report.
---@param list table[]
---@param drawer function
---@param chart table
local function add(list, drawer, chart)
  chart.format, chart.width, chart.height = "svg", WIDTH, HEIGHT
  local drawn, result = pcall(drawer, chart)
  if drawn then
    list[#list + 1] = { name = chart.title, source = embed.picture(result) }
  else
    list[#list + 1] = { name = chart.title, problem = (result:gsub("^.-:%d+: ", "")) }
  end
end

---@param log { columns: string[], rows: table[] }
---@param column string
---@return perch.Series? series nil if the column holds no number
local function series_of(log, column)
  local counter, rows = COUNTERS[log.columns[1]] and log.columns[1], {}
  for index, row in ipairs(log.rows) do
    if type(row[column]) == "number" then
      rows[#rows + 1] = { counter and row[counter] or index, row[column] }
    end
  end
  local series, count = { name = column, x = {}, y = {} }, math.min(#rows, MOST_POINTS)
  for place = 1, count do
    local row = rows[1 + (place - 1) * (#rows - 1) // math.max(count - 1, 1)]
    series.x[place], series.y[place] = row[1], row[2]
  end
  if column ~= counter and count > 0 then
    return series
  end
end

---@param series perch.Series[]
---@return boolean
local function spans_decades(series)
  local least, most = math.huge, 0
  for _, each in ipairs(series) do
    for _, value in ipairs(each.y) do
      least, most = math.min(least, value), math.max(most, value < math.huge and value or 0)
    end
  end
  return least > 0 and most > 1000 * least
end

---Columns that measure the same thing share a chart, and these come first.
---@param log { columns: string[], rows: table[] }
---@return { label: string, series: perch.Series[] }[]
local function groups_of(log)
  local groups, by_label = {}, {}
  for _, column in ipairs(log.columns) do
    local series = series_of(log, column)
    local shared = SHARED[column] or column:find "loss" and "loss"
    local label = shared or column
    if series and not by_label[label] then
      by_label[label] = { label = label, series = {} }
      table.insert(groups, shared and 1 or #groups + 1, by_label[label])
    end
    if series then
      series.name = shared and column
      table.insert(by_label[label].series, series)
    end
  end
  return groups
end

---@param logs { name: string, columns: string[], rows: table[] }[]
---@return table[]
function charts.curves(logs)
  local list = {}
  for _, log in ipairs(logs) do
    for _, group in ipairs(groups_of(log)) do
      add(list, draw.chart, {
        title = ("%s: %s"):format(log.name, group.label),
        x_label = COUNTERS[log.columns[1]] and log.columns[1] or "row",
        series = group.series,
        log_y = spans_decades(group.series),
      })
    end
  end
  return list
end

---@param heatmaps { name: string, x: table, y: table, cells: table[] }[]
---@return table[]
function charts.archives(heatmaps)
  local list = {}
  for _, heatmap in ipairs(heatmaps) do
    add(list, draw.heatmap, { title = heatmap.name, x = heatmap.x, y = heatmap.y, cells = heatmap.cells })
  end
  return list
end

---@param front { name: string, labels: string[], points: number[][] }
---@param across integer
---@param up integer
---@return perch.Chart
local function projection(front, across, up)
  local series = { x = {}, y = {}, scatter = true }
  for index, point in ipairs(front.points) do
    local values = type(point) == "table" and point or {}
    series.x[index], series.y[index] = values[across] or false, values[up] or false
  end
  local labels = front.labels
  return { title = front.name, x_label = labels[across], y_label = labels[up], series = { series } }
end

---A front of more than two objectives is shown two at a time.
---@param fronts { name: string, labels: string[], points: number[][] }[]
---@return table[]
function charts.fronts(fronts)
  local list = {}
  for _, front in ipairs(fronts) do
    local most = #list + MOST_PAIRS
    for up = math.min(2, #front.labels), #front.labels do
      for across = 1, math.min(math.max(up - 1, 1), most - #list) do
        add(list, draw.chart, projection(front, across, up))
      end
    end
  end
  return list
end

return charts
