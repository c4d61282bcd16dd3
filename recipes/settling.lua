-- perch run recipes/settling.lua
local perch = require "perch"
local data = dofile(perch.files.find "recipes/support/data.lua")

---@param folder string
---@return perch.Level[] levels as they were before the game ran them
---@return { name: string, stood: boolean }[] verdicts
local function load_recordings(folder)
  local levels, verdicts = {}, {}
  for name, verdict in assert(perch.system.read_text(folder .. "/verdicts.tsv")):gmatch "\n(%d+)\t(%a+)" do
    levels[#levels + 1] = assert(perch.level.load(("%s/%s.before.xml"):format(folder, name)))
    verdicts[#levels] = { name = name, stood = verdict == "stable" }
  end
  return levels, verdicts
end

---@param run perch.Run
local function compare_with_recordings(run)
  local levels, verdicts = load_recordings(data.input(run, run.parameters.recordings))
  local stands, robust = perch.physics.stands_all(levels), perch.physics.stands_all(levels, { robust = true })
  local rows, stood, accepted, wrongly = {}, 0, 0, 0
  for index, verdict in ipairs(verdicts) do
    if stands[index] ~= verdict.stood then
      local reason = perch.physics.settle(levels[index]).reason
      rows[#rows + 1] = { verdict.name, verdict.stood and "stood" or "fell", reason or "stood" }
    end
    stood = stood + (verdict.stood and 1 or 0)
    accepted = accepted + (robust[index] and 1 or 0)
    wrongly = wrongly + (robust[index] and not verdict.stood and 1 or 0)
  end
  run:figure("recordings", #levels)
  run:figure("recordings that agree", #levels - #rows)
  run:figure("recordings that agree with 'always stands'", stood)
  run:figure("recordings that stand robustly", accepted)
  run:figure("of those, fell in the game", wrongly)
  run:table("Disagreements", { columns = { "recording", "game", "Perch" }, rows = rows })
end

---@param run perch.Run
local function settle_corpus(run)
  local levels, fallen = data.levels(run, run.parameters.corpus, 200), {}
  for index, stands in ipairs(perch.physics.stands_all(levels)) do
    if not stands then
      fallen[#fallen + 1] = levels[index]
    end
  end
  run:figure("corpus levels", #levels)
  run:figure("corpus levels that stand", #levels - #fallen)
  run:levels(fallen)
end

return {
  description = "Perch's verdicts beside recordings of the real game, and the corpus levels that fall.",
  seed = 0,
  parameters = { recordings = data.path "unity", corpus = data.path "corpus" },
  run = function(run)
    compare_with_recordings(run)
    settle_corpus(run)
  end,
}
