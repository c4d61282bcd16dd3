---show(level): levels drawn in the terminal, several of them side by side.
local draw = require "perch.draw"
local files = require "perch.files"
local host = require "perch.host"

local show = {}

local NARROWEST_PANEL, LOWEST_PANEL, GAP, PROMPT_ROWS, MOST_SHOWN = 24, 6, 2, 3, 24
local USAGE = "show takes a level, a game, a path, a list of levels, or the result of generating or evolving"

---@param text string
---@return string[]
local function lines_of(text)
  local lines = {}
  for line in text:gmatch "([^\n]*)\n" do
    lines[#lines + 1] = line
  end
  return lines
end

---Joins panels left to right, with their bottoms in line.
---@param panels string[][]
---@param width integer of each
---@return string
local function side_by_side(panels, width)
  local height, rows = 0, {}
  for _, lines in ipairs(panels) do
    height = math.max(height, #lines)
  end
  for row = 1, height do
    local cells = {}
    for index, lines in ipairs(panels) do
      local line = lines[row - height + #lines] or ""
      cells[index] = line .. (" "):rep(width + GAP - utf8.len((line:gsub("\27%[[%d;]*m", ""))))
    end
    rows[row] = table.concat(cells):gsub(" +$", "")
  end
  return table.concat(rows, "\n")
end

---@param subject any
---@return string? name of its class
local function class_of(subject)
  return (getmetatable(subject) or {}).__name
end

---@param subject any
---@return (perch.Level|perch.Game)[]
local function levels_in(subject)
  if type(subject) == "string" then
    return (assert(files.load_levels(subject)))
  end
  subject = type(subject) == "table" and (subject.levels or subject.best) or subject
  local levels = {}
  for index, item in ipairs(type(subject) == "table" and not subject.level and subject or { subject }) do
    levels[index] = type(item) == "table" and item.level or item
    if class_of(levels[index]) ~= "perch.Level" and class_of(levels[index]) ~= "perch.Game" then
      error(USAGE, 0)
    end
  end
  return #levels > 0 and levels or error(USAGE, 0)
end

---@param level perch.Level
---@param number integer
---@return string
local function caption(level, number)
  local blocks, pigs = level:count { kind = "block" }, level:count { kind = "pig" }
  return ("[%d] %d blocks, %d pig%s"):format(number, blocks, pigs, pigs == 1 and "" or "s")
end

---@param game perch.Game
---@return string
local function standing(game)
  local state, birds = game:state(), {}
  if state.over then
    local verdict = state.won and "won" or "lost"
    return ("%s; birds used: %d, score %d"):format(verdict, state.birds_used, state.score)
  end
  for index, bird in ipairs(game:level():birds()) do
    birds[index] = bird:sub(#"Bird" + 1):lower()
  end
  return ("pigs left: %d, score %d, birds: %s"):format(state.pigs_left, state.score, table.concat(birds, " "))
end

---@param item perch.Level|perch.Game
---@param panel perch.TextOptions
---@param number integer|false its place among several
---@return string[] lines
local function panel_of(item, panel, number)
  local is_game = class_of(item) == "perch.Game"
  local lines = lines_of(draw.text(is_game and item:level() or item, panel))
  if is_game and number then
    lines[#lines + 1] = ("[%d] %s"):format(number, standing(item)):sub(1, panel.columns)
  elseif is_game then
    lines[#lines + 1] = standing(item)
  elseif number then
    lines[#lines + 1] = caption(item, number)
  else
    lines[#lines + 1] = tostring(item)
  end
  return lines
end

---@param subject perch.Level|perch.Game|(perch.Level|perch.Game)[]|string
---@param settings? perch.TextOptions the size is that of each level; by default they fill the terminal
function show.levels(subject, settings)
  local levels, columns, rows = levels_in(subject), host.terminal_size()
  local count = math.min(#levels, MOST_SHOWN)
  local across = math.max(1, math.min(math.ceil(math.sqrt(count)), columns // (NARROWEST_PANEL + GAP)))
  local panel = {
    columns = math.max(NARROWEST_PANEL, columns // across - GAP),
    rows = math.max(LOWEST_PANEL, (rows - PROMPT_ROWS) // math.ceil(count / across) - 1),
  }
  for name, value in pairs(settings or {}) do
    panel[name] = value
  end
  across = math.max(1, math.min(across, columns // (panel.columns + GAP)))
  for first = 1, count, across do
    local panels = {}
    for index = first, math.min(first + across - 1, count) do
      panels[#panels + 1] = panel_of(levels[index], panel, count > 1 and index)
    end
    print(side_by_side(panels, panel.columns))
  end
  if #levels > count then
    print(("... and %d more"):format(#levels - count))
  end
end

return show
