---From levels to a model's latent vectors.
local measures = require "perch.measures"
local random = require "perch.random"
local report_losses = require "perch.internal.model_losses"

local ROUNDS, TRIES = 6, 16
local LONGEST_SENTENCE, LARGEST_REFINED = 4096, 1000
local GOOD_COVERAGE, POOR_COVERAGE = 0.95, 0.3

---The encoder knows only levels like those that it was trained on, and a greedy decoder drifts from what it
---was told. So this climbs from the posterior's mean, in steps that are scaled by its deviations.
---@param model perch.Model
---@param level perch.Level
---@param mean number[]
---@param deviations number[]
---@param rounds integer
---@return number[] z
---@return number coverage
local function climb(model, level, mean, deviations, rounds)
  local generator = random.new(0)
  local best, coverage = mean, measures.coverage(model:decode({ mean })[1], level)
  for _ = 1, rounds do
    if coverage >= GOOD_COVERAGE then
      break
    end
    local zs = {}
    for try = 1, TRIES do
      local z, reach = generator:normals(#mean), 0.25 + try / TRIES
      for axis, step in ipairs(z) do
        z[axis] = best[axis] + reach * math.min(deviations[axis], 1) * step
      end
      zs[try] = z
    end
    for try, decoded in ipairs(model:decode(zs)) do
      local covered = measures.coverage(decoded, level)
      if covered > coverage then
        best, coverage = zs[try], covered
      end
    end
  end
  return best, coverage
end

---@param words string[]
---@param known table<string, boolean>
---@param longest integer
---@param losses string[] added to
local function note_unsayable(words, known, longest, losses)
  local unknown = 0
  for _, word in ipairs(words) do
    if not known[word] then
      unknown = unknown + 1
    end
  end
  if #words > longest then
    table.insert(losses, 1, ("it takes %d words, and the model says at most %d"):format(#words, longest))
  end
  if unknown > 0 then
    table.insert(losses, 1, ("the model lacks %d of its %d words"):format(unknown, #words))
  end
end

---@param model perch.Model
---@param levels perch.Level[]
---@param settings perch.ModelEncoding
---@return number[][] zs
return function(model, levels, settings)
  local known, sentences, losses = {}, {}, {}
  for _, word in ipairs(model.vae:words()) do
    known[word] = true
  end
  local longest = model.vae:info().longest
  for index, level in ipairs(levels) do
    sentences[index], losses[index] = model.codec:encode(level, { rough = true })
    note_unsayable(sentences[index], known, longest, losses[index])
    sentences[index] = table.move(sentences[index], 1, math.min(#sentences[index], LONGEST_SENTENCE), 1, {})
  end
  local zs, deviations = model.vae:encode(sentences)
  local rounds = settings.refine and model.codec.kind == "pieces" and ROUNDS or 0
  for index, level in ipairs(levels) do
    local own_rounds = #level <= LARGEST_REFINED and rounds or 0
    local z, coverage = climb(model, level, zs[index], deviations[index], own_rounds)
    zs[index] = z
    if coverage < POOR_COVERAGE then
      table.insert(losses[index], ("what comes back covers only %.0f%% of it"):format(100 * coverage))
    end
  end
  report_losses(losses, #levels, "cannot be fully expressed by this model", settings.on_loss)
  return zs
end
