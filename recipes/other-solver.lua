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
---@return table[] answers one for each level
local function ask_other(run, command, folder)
  local line = ("%s %s --json --jobs %d %s")
    :format(quote(run.parameters.other), command, perch.system.jobs(), quote(folder))
  local pipe <close> = assert(io.popen(line))
  local answers = {}
  for text in pipe:lines() do
    local answer = assert(perch.json.decode(text))
    assert(not answer.error, answer.error)
    answers[#answers + 1] = answer
  end
  assert(#answers > 0, "no answer from " .. line)
  return answers
end

---@param answers table[]
---@param key string
---@return integer count of those for which that key is true
local function count(answers, key)
  local total = 0
  for _, answer in ipairs(answers) do
    total = total + (answer[key] and 1 or 0)
  end
  return total
end

---@param run perch.Run
---@param name string of a folder in the run's
---@param settings perch.GenerateOptions
---@return string folder
---@return perch.Generated result
local function generate(run, name, settings)
  settings.model, settings.seed = run:input(run.parameters.model), run.seed
  local result, folder = perch.generate.levels(settings), run.folder .. "/" .. name
  assert(perch.files.prepare(folder, { force = true }))
  for index, path in ipairs(assert(perch.files.save_levels(result.levels, folder))) do
    assert(not result.shots[index] or perch.play.save_shots(result.shots[index], path))
  end
  run:figure(name .. ": candidates", result.candidates)
  run:figure(name .. ": levels", #result.levels)
  return folder, result
end

return {
  description = "Whether levels and wins from this build's Box2D hold on another build's.",
  seed = 0,
  parameters = { other = "build-v3/perch", count = 1000, wins = 100, model = perch.model.default },
  run = function(run)
    if run.parameters.count > 0 then
      local folder = generate(run, "accepted", { count = run.parameters.count })
      run:figure("accepted: stand on the other", count(ask_other(run, "check", folder), "stable"))
    end
    if run.parameters.wins > 0 then
      local folder, result = generate(run, "solvable", { count = run.parameters.wins, solvable = true })
      local answers = ask_other(run, "solve --replay", folder)
      for index, answer in ipairs(answers) do
        answer.without_reserve = answer.solved and answer.birds_used <= #result.shots[index]
      end
      run:figure("solvable: the saved shots win on the other", count(answers, "solved"))
      run:figure("solvable: without their reserve", count(answers, "without_reserve"))
    end
  end,
}
