---The lines of descent of the `build` method. Each keeps one level, and replaces it with its best edited
---child. A child of equal fitness is taken too, if it is about as tidy. That drift crosses plateaus of the
---fitness, makes the levels look designed, and keeps the lines apart.
local population = require "perch.search.population"

local lines = {}

local LIKENESS_ALLOWED, MESS_OF_LIKENESS = 0.3, 25
-- In generations: after so many without a gain a line explores, and then starts again.
local RESTLESS, EXHAUSTED = 25, 160
local LONGEST_UNPROVED = 32

---@class perch.search.Line
---@field current? perch.Individual its `penalty` is nil until it has been simulated
---@field proved? perch.Individual the last that was sound, to fall back on
---@field best? perch.Individual
---@field record number the lowest fitness since it last started
---@field stalled integer generations since then
---@field unproved integer generations since the last proof
---@field interval integer between proofs; it grows while they succeed

---The game's mess, and more for looking like another line, unless all come from the user's level.
---@param level any
---@param own? perch.search.Line
---@param search perch.Search
---@return number
function lines.mess_of(level, own, search)
  local game, likeness = search.game, LIKENESS_ALLOWED
  local is_kept_apart = own and game.likeness and not search.settings.from
  for _, line in ipairs(is_kept_apart and search.state.lines or {}) do
    if line ~= own and line.current then
      likeness = math.max(likeness, game:likeness(level, line.current.level))
    end
  end
  local mess = game.mess and game:mess(level, search.settings) or 0
  return mess + MESS_OF_LIKENESS * (likeness - LIKENESS_ALLOWED)
end

---@param line perch.search.Line|table
---@param start? perch.Individual sound; without one the line picks among new levels
---@return perch.search.Line
function lines.restart(line, start)
  line.current, line.proved, line.best = start, start, line.best or start
  line.record, line.stalled, line.unproved, line.interval = start and start.fitness or math.huge, 0, 0, 2
  return line
end

---@param line perch.search.Line
---@param state table
---@return boolean
function lines.is_restless(line, state)
  return line.stalled > RESTLESS and not state.is_tidying
end

---The children that may replace a sound parent, in the order in which to try them.
---@param line perch.search.Line
---@param children perch.Individual[]
---@param search perch.Search
---@return perch.Individual[]
local function shortlist(line, children, search)
  local random, parent, list = search.state.random, line.current, {}
  local is_restless = lines.is_restless(line, search.state)
  local temperature = is_restless and 1.5 or 0.3
  local tolerated = lines.mess_of(parent.level, line, search) - temperature * math.log(1 - random:uniform())
  local may_worsen = is_restless and parent.fitness <= line.record and random:chance(0.1)
  for place, child in ipairs(children) do
    if may_worsen == (child.fitness > parent.fitness) then
      child.mess = lines.mess_of(child.level, line, search)
      child.order = is_restless and place or child.mess + place * 1e-9
      if child.fitness ~= parent.fitness or child.mess <= tolerated then
        table.insert(list, child)
      end
    end
  end
  -- After a failed proof, the greatest gain is likely to be another that falls.
  local is_wary = line.interval == 1
  table.sort(list, function(a, b)
    if a.fitness == b.fitness or is_wary and a.fitness < parent.fitness and b.fitness < parent.fitness then
      return a.order < b.order
    end
    return a.fitness < b.fitness
  end)
  return list
end

---Until a line is sound, a lower penalty is what counts.
---@param line perch.search.Line
---@param children perch.Individual[]
---@param search perch.Search
---@return perch.Individual? chosen
local function choose(line, children, search)
  local parent = line.current
  if parent and (parent.penalty or 0) == 0 then
    return search:examine(shortlist(line, children, search), 1, true)[1]
  end
  local ranked = population.by_values(children)
  local chosen = search:examine(ranked, 1)[1]
  for _, child in ipairs(not chosen and ranked or {}) do
    if not chosen or child.penalty < chosen.penalty then
      chosen = child
    end
  end
  return chosen and (not parent or chosen.penalty <= parent.penalty) and chosen or nil
end

---Nearly every edit stands, so a line is simulated only now and then. One that fails goes back.
---@param search perch.Search
---@param all? boolean
function lines.prove(search, all)
  local due, levels = {}, {}
  for _, line in ipairs(search.state.lines) do
    local current = line.current
    line.unproved = line.unproved + 1
    if current and current ~= line.proved and (current.penalty or 0) == 0 then
      local is_urgent = all or current.penalty or population.reaches(current, search.settings.target)
      if is_urgent or line.unproved >= line.interval then
        table.insert(due, line)
        table.insert(levels, current)
      end
    end
  end
  search:examine(levels)
  for _, line in ipairs(due) do
    local current, best = line.current, line.best
    line.unproved = 0
    if current.penalty > 0 then
      line.current, line.record, line.interval = line.proved, line.proved.fitness, 1
    else
      line.proved, line.interval = current, math.min(2 * line.interval, LONGEST_UNPROVED)
      local is_tidier = best
        and current.fitness == best.fitness
        and lines.mess_of(current.level, line, search) <= lines.mess_of(best.level, line, search)
      if not best or current.fitness < best.fitness or is_tidier then
        line.best = current
      end
    end
  end
end

---@param state table
---@param children perch.Individual[]
---@param search perch.Search
---@return table<perch.Individual, number> gains
function lines.descend(state, children, search)
  local broods, gains = {}, {}
  for _, child in ipairs(children) do
    broods[child.line] = broods[child.line] or {}
    table.insert(broods[child.line], child)
  end
  for number, line in ipairs(state.lines) do
    local parent, chosen = line.current, choose(line, broods[number] or {}, search)
    line.current, line.stalled = chosen or parent, line.stalled + 1
    if chosen and parent then
      local is_mended = (chosen.penalty or 0) < (parent.penalty or 0)
      gains[chosen] = state.is_tidying and 1 or 0.02
      if is_mended or chosen.fitness < line.record then
        gains[chosen], line.record, line.stalled = 1, chosen.fitness, 0
      end
    end
    if line.stalled > EXHAUSTED and not state.is_tidying then
      local is_behind = line.best and state.hall[1] and state.hall[1].fitness < line.best.fitness
      lines.restart(line, is_behind and state.random:chance(0.6) and state.hall[1] or nil)
    end
  end
  lines.prove(search)
  return gains
end

return lines
