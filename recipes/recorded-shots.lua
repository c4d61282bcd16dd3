-- perch run recipes/recorded-shots.lua --set rules=aibirds
local perch = require "perch"
local data = dofile(perch.files.find "recipes/support/data.lua")
local recorded = dofile(perch.files.find "recipes/support/recorded_shots.lua")

local COLUMNS = { "shots", "plays", "agree", "always a win", "wins in Perch", "of those, real" }

---@param run perch.Run
---@param name string
---@param tally table
local function add_figures(run, name, tally)
  run:figure(name .. ": plays", tally.plays)
  run:figure(name .. ": Perch agrees", tally.agreed / tally.plays)
  run:figure(name .. ": always a win agrees", tally.wins / tally.plays)
  run:figure(name .. ": Perch's wins that are real", tally.real / math.max(tally.claimed, 1))
end

---@param name string
---@param tally table
---@return table row
local function row_of(name, tally)
  ---@param part integer
  ---@param whole? integer
  ---@return string
  local function percent(part, whole)
    whole = whole or tally.plays
    return whole > 0 and ("%.0f%%"):format(100 * part / whole) or "-"
  end
  return {
    name,
    tally.plays,
    percent(tally.agreed),
    percent(tally.wins),
    percent(tally.claimed),
    percent(tally.real, tally.claimed),
  }
end

return {
  description = "First shots that were recorded in the competition's fork, replayed in Perch.",
  seed = 0,
  parameters = { plays = data.path "plays", rules = "aibirds" },
  run = function(run)
    local shots = recorded.load(data.input(run, run.parameters.plays))
    recorded.replay(shots, run.parameters.rules)
    local rows = {}
    for _, group in ipairs(recorded.tally(shots, function(shot)
      return ("%s, %s arc"):format(shot.bird:sub(5):lower(), shot.arc)
    end)) do
      rows[#rows + 1] = row_of(group.name, group)
    end
    local format = "%-18s %5s %6s %13s %14s %15s"
    for _, row in ipairs { COLUMNS, table.unpack(rows) } do
      print(format:format(table.unpack(row)))
    end
    run:table("By bird and arc", { columns = COLUMNS, rows = rows })
    add_figures(run, "all", recorded.tally(shots, function()
      return "all"
    end)[1])
    for _, half in ipairs(recorded.tally(shots, function(shot)
      return shot.held_out and "held out" or "used in choosing"
    end)) do
      add_figures(run, half.name, half)
    end
  end,
}
