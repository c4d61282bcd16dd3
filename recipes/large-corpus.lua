-- The large run of Tanabe et al. (2021), with the settings of their table 5. They made their 10,000 levels
-- with IratusAves; these come from the builder, unless `--set corpus=DIR` names others.
local perch = require "perch"

local SAMPLES, SHOWN = 1000, 12

---@param run perch.Run
---@return perch.Level[]
local function find_levels(run)
  if run.parameters.corpus ~= "" then
    return (assert(perch.files.load_levels(run:input(run.parameters.corpus))))
  end
  return assert(perch.builder.build_all(run.parameters.levels, { seed = run.seed, verify = false }))
end

---@param run perch.Run
---@param levels perch.Level[]
---@return perch.Model
local function train(run, levels)
  local times, last = {}, nil
  local model, history = assert(perch.model.train(levels, {
    mixing = false,
    codec = run.parameters.codec,
    epochs = run.parameters.epochs, -- the first half ignore the KL loss
    latent_size = 300,
    embedding_size = 300,
    word_drop = 0.5,
    batch_size = 10,
    validation = 0,
    seed = run.seed,
    run = run,
    progress = true,
    on_epoch = function()
      local now = perch.system.clock()
      if last then
        times[#times + 1] = now - last
      end
      last = now
    end,
  }))
  run:figure("words", model.vae:info().words)
  run:figure("reconstruction, nats a word", history[#history].reconstruction)
  table.sort(times)
  if times[1] then -- a time is no result: the run's files stay the same from one run to the next
    io.stderr:write(("%.1f s an epoch\n"):format(times[#times // 2 + 1]))
  end
  return model
end

return {
  description = "The paper's sequential VAE on 10,000 levels, with a sampled softmax",
  seed = 1,
  parameters = { levels = 10000, corpus = "", codec = "rows", epochs = 100 },
  run = function(run)
    local levels = find_levels(run)
    local model = train(run, levels)
    assert(model:save(run.folder .. "/model.safetensors"))
    local samples = model:sample(SAMPLES, { seed = run.seed, guided = false })
    local summary = perch.measures.summarise(samples, { training = levels })
    run:figure("share that stands", summary.stable)
    run:figure("share that copies a training level", summary.copies)
    run:levels(table.move(samples, 1, SHOWN, 1, {}))
  end,
}
