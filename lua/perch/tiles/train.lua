---Training a tile model: the choice of method, and the check that its samples look like the examples.
local bootstrap = require "perch.tiles.bootstrap"
local games = require "perch.tiles.games"
local level = require "perch.tiles.level"
local measure = require "perch.tiles.measure"
local model = require "perch.tiles.model"
local options = require "perch.internal.options"
local patterns = require "perch.core.patterns"
local progress = require "perch.progress"
local slug = require("perch.internal.text").slug
local system = require "perch.system"

local train = {}

local MOST_VARIATION, LEAST_NEW = 0.2, 0.5
local FEWEST_SAMPLES, MOST_SAMPLES, SAMPLED_CELLS, SHOWN = 8, 50, 500000, 6

---@class perch.TileTrainOptions
---@field levels perch.TileLevel[] the examples; a GAN needs them all of one size
---@field game? perch.TileGameSource by default the shipped game that has their legend, or one with no rule
---@field method? "patterns"|"plain"|"bootstrap"|"filter"|"separate" all but the first train a GAN
---@field width? number scales the channels; 1 is the paper's network; 0.125 by default
---@field iterations? integer 10,000 by default
---@field batch? integer 32 by default
---@field generator_rate? number of RMSProp; 7.5e-5 divided by the width by default
---@field discriminator_rate? number twice the generator's by default
---@field decay? boolean both rates fall to a thirtieth over the second half; true by default
---@field diversity? number the weight of the diversity loss; 50 for "filter" and "separate", and otherwise 0
---@field candidates? integer levels generated for each bootstrap; 256 by default
---@field similarity? number the filter keeps a level that shares less than this with each in the set; 0.9
---@field gather? integer levels that "separate" gathers before it trains; 1,000 by default
---@field seed? integer the run's, or 0
---@field run? perch.Run gets the log and the checkpoints
---@field name? string of the log; "training" by default
local GAN_RULES = {
  width = { "number", default = 0.125 },
  iterations = { "integer", default = 10000, min = 1 },
  batch = { "integer", default = 32, min = 2, max = 1024 },
  generator_rate = { "number", min = 0, max = 1 },
  discriminator_rate = { "number", min = 0, max = 1 },
  decay = { "boolean", default = true },
  diversity = { "number", min = 0 },
  candidates = { "integer", default = 256, min = 1, max = 1000 },
  similarity = { "number", default = 0.9, min = 0, max = 1 },
  gather = { "integer", default = 1000, min = 1 },
}

train.rules = {
  levels = { "table", required = true },
  game = { "string|table" },
  method = { "string", choices = { patterns = 1, plain = 1, bootstrap = 1, filter = 1, separate = 1 } },
  seed = { "integer" },
  run = { "perch.Run" },
  name = { "string", default = "training" },
}
for name, rule in pairs(GAN_RULES) do
  train.rules[name] = rule
end

---@param levels perch.TileLevel[]
---@return perch.TileGame
local function game_of(levels)
  local own = games.from_legend(levels[1].legend, "tiles")
  for _, game in ipairs(games.shipped()) do
    if game.alphabet == own.alphabet and game.unique == own.unique then
      return game
    end
  end
  return own
end

---@param job table
local function check_tiles(job)
  for index, each in ipairs(job.levels) do
    local stranger = job.game:find_stranger(each.cells)
    if stranger then
      local text = "level %d has the tile '%s', which %s lacks; give the levels' own `game`"
      error(text:format(index, stranger, job.game.name), 0)
    end
  end
end

---@param given table the options as the user gave them
---@return boolean
local function names_gan_option(given)
  for name in pairs(GAN_RULES) do
    if given[name] ~= nil then
      return true
    end
  end
  return false
end

---Only a GAN leaves a checkpoint. A run that began when that was the default goes on with it.
---@param job table
---@return boolean
local function has_checkpoint(job)
  local path = job.run and ("%s/checkpoints/%s.checkpoint"):format(job.run.folder, slug(job.name))
  return path ~= nil and system.kind(path) ~= nil
end

---@param job table
---@param given table
---@return perch.Gan|userdata network
local function learn(job, given)
  job.method = job.method or (names_gan_option(given) or has_checkpoint(job)) and "filter" or "patterns"
  if job.method == "patterns" and names_gan_option(given) then
    error("the method 'patterns' takes none of the options of a GAN", 0)
  elseif job.method == "patterns" then
    return patterns.new(job.levels, job.game.unique)
  end
  local grids, mismatch = level.grids_of(job.levels)
  job.grids = grids or error(mismatch .. "; a GAN needs levels of one size", 0)
  return bootstrap(job)
end

---@param job table
---@param trained perch.TileModel
---@return perch.TileLevel[] samples
---@return perch.TileComparison
local function review(job, trained)
  local count = math.max(FEWEST_SAMPLES, math.min(MOST_SAMPLES, SAMPLED_CELLS // #job.levels[1].cells))
  local samples = trained:sample(count, { seed = job.seed })
  local measures = measure.compare(samples, job.levels)
  if (measures.variation[2] or 0) > MOST_VARIATION then
    local text = "the model's levels drift from the examples: %.0f%% of their 2 x 2 patterns are out of place"
    local advice = trained.examples and "more examples may help" or "try the method 'patterns'"
    progress.warn(("%s; %s"):format(text:format(100 * measures.variation[2]), advice))
  elseif measures.new < LEAST_NEW then
    local text = "only %.0f%% of the model's levels are new in a tenth of their cells"
    progress.warn(text:format(100 * measures.new))
  end
  return samples, measures
end

---@param job table the options, resolved
---@param given table as the user gave them
---@return perch.TileModel
---@return perch.TileLevel[] samples
---@return perch.TileComparison measures of the samples
function train.run(job, given)
  job.game = job.game and games.load(job.game) or game_of(job.levels)
  check_tiles(job)
  local trained = model.new(learn(job, given), job.game)
  return trained, review(job, trained)
end

---Warns of examples that break the rule. If most do, and the game was only a guess, it was a wrong one.
---@param game perch.TileGame
---@param levels perch.TileLevel[]
---@param paths string[]
---@return perch.TileGame
local function vet(game, levels, paths)
  local warnings = {}
  for index, verdict in ipairs(game:check(levels)) do
    if not verdict.passed then
      warnings[#warnings + 1] = ("%s %s"):format(paths[index] or "level " .. index, verdict.text)
    end
  end
  if game.is_guessed and #warnings > #levels / 2 then
    local text = "these look like levels of %s, but most break its rule, so it applies only with --game %s"
    progress.warn(text:format(game.name, game.name))
    return games.from_levels(levels)
  end
  for _, warning in ipairs(warnings) do
    progress.warn(warning)
  end
  return game
end

---@param run perch.Run
---@param game perch.TileGame
---@param samples perch.TileLevel[]
---@param measures perch.TileComparison
local function report(run, game, samples, measures)
  run:figure("variation of 2 x 2 patterns", measures.variation[2] or 0)
  run:figure("new %", 100 * measures.new)
  if game.rule then
    run:figure("playable %", 100 * game:measure(samples).playable)
  end
  assert(game:draw(table.move(samples, 1, SHOWN, 1, {}), run.folder .. "/samples.png"))
  run:picture("Samples", "samples.png")
end

---`train` of the game interface.
---@param game perch.TileGame
---@param levels perch.TileLevel[]
---@param settings? table those of `tiles.train`, and what `perch train` adds
---@return perch.TileModel
function train.train(game, levels, settings)
  level.check_list(levels)
  local given = { levels = levels }
  for name, value in pairs(settings or {}) do
    given[name] = value
  end
  if given.codec then
    error("a codec is for Science Birds; a tile model has a `method` instead", 0)
  end
  given.game = vet(game, levels, given.paths or {})
  local is_gan = given.method ~= "patterns" and (given.method or names_gan_option(given))
  if given.epochs and is_gan then
    given.iterations = given.iterations or given.epochs
  elseif given.epochs then
    progress.warn "a pattern model learns in one pass, so the epochs make no difference"
  end
  given.epochs, given.paths, given.progress = nil, nil, nil
  local job = options.resolve(given, train.rules)
  local trained, samples, measures = train.run(job, given)
  if job.run then
    job.run:figure("training levels", #levels)
    report(job.run, job.game, samples, measures)
  end
  return trained
end

return train
