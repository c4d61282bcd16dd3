-- build/perch run recipes/other-solver.lua --set other=build-v3/perch
local perch = require "perch"

---@param word string
---@return string
local function quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

---Runs a command of the other program on a folder.
---@param run perch.Run
---@param command string
---@param folder string
---@param key string of its JSON
---@return integer count of the levels for which that key is true
local function count_on_other(run, command, folder, key)
  local line = ("%s %s --json --jobs %d %s")
    :format(quote(run.parameters.other), command, perch.system.jobs(), quote(folder))
  local pipe <close> = assert(io.popen(line))
  local count, answers = 0, 0
  for text in pipe:lines() do
    local answer = assert(perch.json.decode(text))
    assert(not answer.error, answer.error)
    count, answers = count + (answer[key] and 1 or 0), answers + 1
  end
  assert(answers > 0, "no answer from " .. line)
  return count
end

---@param run perch.Run
---@param name string of a folder in the run's
---@param settings perch.GenerateOptions
---@return string folder
local function generate(run, name, settings)
  settings.model, settings.seed = run:input(run.parameters.model), run.seed
  local result, folder = perch.generate.levels(settings), run.folder .. "/" .. name
  assert(perch.files.prepare(folder, { force = true }))
  for index, path in ipairs(assert(perch.files.save_levels(result.levels, folder))) do
    assert(not result.shots[index] or perch.play.save_shots(result.shots[index], path))
  end
  run:figure(name .. ": candidates", result.candidates)
  run:figure(name .. ": levels", #result.levels)
  return folder
end

return {
  description = "Whether levels and wins from this build's Box2D hold on another build's.",
  seed = 0,
  parameters = { other = "build-v3/perch", count = 1000, wins = 40, model = "models/levels.safetensors" },
  run = function(run)
    local folder = generate(run, "accepted", { count = run.parameters.count })
    run:figure("accepted: stand on the other", count_on_other(run, "check", folder, "stable"))
    if run.parameters.wins > 0 then
      folder = generate(run, "solvable", { count = run.parameters.wins, solvable = true })
      local wins = count_on_other(run, "solve --replay", folder, "solved")
      run:figure("solvable: the same shots win on the other", wins)
    end
  end,
}
