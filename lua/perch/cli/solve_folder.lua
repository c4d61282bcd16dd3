---The folder that `perch solve -o` writes: each level under its own name, its win, and a report with replays.
local identity = require "perch.core.identity"
local physics = require "perch.physics"
local play = require "perch.play"
local report = require "perch.report"
local system = require "perch.system"
local verdicts = require "perch.cli.verdicts"

local results = {}

---@param path string
---@param force? boolean
local function refuse_earlier(path, force)
  if system.kind(path) and not force then
    error(path .. " is an earlier result; use another folder or --force", 0)
  end
end

---Call it before the work.
---@param folder string
---@param force? boolean
function results.prepare(folder, force)
  assert(system.make_folder(folder))
  refuse_earlier(folder .. "/report.html", force)
end

---A level that lies in the folder already is left as it is, and no other may take its place.
---@param played perch.Verdict[]
---@param folder string
---@param force? boolean
---@return { path: string, is_own: boolean }[] places
local function find_places(played, folder, force)
  local name_of, inputs, places = verdicts.namer(), {}, {}
  for _, entry in ipairs(played) do
    inputs[identity.of(entry.file) or entry.file] = entry
  end
  for index, entry in ipairs(played) do
    local stem = folder .. "/" .. name_of(entry.file)
    local input = inputs[identity.of(stem .. ".xml") or ""]
    places[index] = { path = stem .. ".xml", is_own = input == entry }
    if input and input ~= entry then
      error(input.file .. " is an input, and the results would replace it; use another folder", 0)
    elseif not input then
      refuse_earlier(stem .. ".xml", force)
    end
    refuse_earlier(stem .. ".shots.json", force or not entry.passed)
  end
  return places
end

---@param played perch.Verdict[]
---@param game perch.GameInterface
---@param folder string
---@param force? boolean
---@return string path of the report
function results.write(played, game, folder, force)
  local entries, wins = {}, 0
  for index, place in ipairs(find_places(played, folder, force)) do
    local level, fields = played[index].level, played[index].fields
    if not place.is_own then
      assert(game:save(level, place.path))
    end
    if fields.solved then
      wins = wins + 1
      assert(play.save_shots(fields.shots, place.path, { rules = fields.rules }))
    end
    local measures = { won = fields.solved and "yes" or "no", win_share = fields.win_share }
    measures.birds_used, measures.score = fields.birds_used, fields.score
    entries[index] = { level = level, shots = fields.shots, rules = fields.rules, measures = measures }
    entries[index].file = place.path:match "[^/]*$"
  end
  local record = { name = "solve", game = game, levels = entries, versions = { solver = physics.solver } }
  record.figures = { { name = "levels", value = #entries }, { name = "won", value = wins } }
  assert(report.write(record, folder .. "/report.html"))
  return folder .. "/report.html"
end

return results
