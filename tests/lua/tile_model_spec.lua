local perch = require "perch"
local support = require "tests.support"

-- A second game, in a script alone: a boat must have a way over water to the one gem.
local ISLANDS = support.file("islands.lua", [[
return {
  legend = {
    ["~"] = "water",
    ["#"] = "land",
    b = { name = "boat", unique = true },
    ["*"] = { name = "gem", unique = true },
  },
  playable = function(level)
    return level:steps(level:find("boat")[1], level:find("gem")[1], "land") ~= nil, "the gem is landlocked"
  end,
}]])

local islands, zelda = perch.tiles.game(ISLANDS), perch.tiles.game()
local examples = {}
for index, text in ipairs { "b~~~~\n~##~~\n~~~~*", "b~#~~\n~~#~~\n~~~~*", "b~~~#\n#~~~~\n##~~*" } do
  examples[index] = assert(islands:parse(text))
end

local function settings(changes)
  local all = { levels = examples, game = ISLANDS, width = 1 / 16, iterations = 200, batch = 8 }
  all.generator_rate, all.discriminator_rate = 3e-3, 3e-3
  all.candidates, all.diversity, all.gather, all.seed = 16, 2, 6, 1
  for name, value in pairs(changes or {}) do
    all[name] = value
  end
  return all
end

-- Calls work(run) in a recipe. With `stop`, the first try fails at that report of progress, and is resumed.
local function in_run(work, stop)
  local plan, folder, reports = { run = work }, support.folder(), 0
  local listener = perch.progress.listen(function()
    reports = reports + 1
    assert(reports ~= stop, "interrupted")
  end)
  finally(function()
    perch.progress.listen(listener)
  end)
  if stop then
    support.raises("interrupted", perch.recipe.execute, plan, { folder = folder, checkpoint = 0 })
  end
  local _, result = perch.recipe.execute(plan, { folder = folder, resume = stop ~= nil })
  return result, folder
end

local function train_in_run(changes, stop)
  local model, folder = in_run(function(run)
    local given = settings(changes)
    given.run = run
    return perch.tiles.train(given)
  end, stop)
  assert(model:save(folder .. "/model"))
  return model, support.read(folder .. "/log-training.csv"), support.read(folder .. "/model")
end

local function last_set_size(log)
  local names, last = log:match "^[^\r\n]*", log:match "([^\r\n]*)%s*$"
  local cells = last:gmatch "[^,]*"
  for name in names:gmatch "[^,]*" do
    local cell = cells()
    if name == "set" then
      return tonumber(cell)
    end
  end
end

describe("a game in a script", function()
  it("has its own rule", function()
    assert.same({ false, "the gem is landlocked" }, { islands:playable(assert(islands:parse "b#*")) })
    assert.is_true(islands:playable(examples[1]))
  end)

  local SET_SIZES = { plain = { 9, 9 }, bootstrap = { 15, 200 }, filter = { 10, 200 }, separate = { 6, 6 } }
  for method, sizes in pairs(SET_SIZES) do
    it("is learnt by the " .. method .. " method, which resumes to the same bytes", function()
      local model, log, bytes = train_in_run { method = method }
      local function has_learnt(trained)
        return islands:measure(trained:sample(100, { unique = false })).playable >= 0.9
      end
      -- One seed in fifteen collapses at this size, and which one depends on how the processor rounds.
      local again = settings { method = method, seed = 2 }
      assert.is_true(has_learnt(model) or has_learnt(perch.tiles.train(again)))
      assert.is_true(last_set_size(log) >= sizes[1] and last_set_size(log) <= sizes[2])
      assert.same({ log, bytes }, { select(2, train_in_run({ method = method }, 2)) })
    end)
  end

  it("keeps out levels that the filter finds too similar", function()
    assert.equal(9, last_set_size((select(2, train_in_run { similarity = 0.3 }))))
    local hopeless = settings { method = "separate", similarity = 0, iterations = 25 }
    support.raises("0 of 6 are gathered", perch.tiles.train, hopeless)
  end)

  it("is not mistaken for another game", function()
    local path = support.folder() .. "/islands.safetensors"
    assert(perch.tiles.train(settings { iterations = 1 }):save(path))
    assert.is_truthy(perch.tiles.load_model(path, ISLANDS))
    support.contains(select(2, perch.tiles.load_model(path, "zelda")), path .. ": the model's tiles")
    support.raises("level 1 has the tile 'b'", perch.tiles.train, settings { game = "zelda" })
    support.raises("did you mean 'filter'", perch.tiles.train, settings { method = "filtered" })
  end)
end)

describe("the shipped Zelda model", function()
  local model = assert(perch.tiles.load_model())

  it("comes with five playable examples", function()
    local levels = assert(zelda:load_all "models/zelda")
    assert.same({ 5, 1 }, { #levels, zelda:measure(levels).playable })
  end)

  it("places each unique tile once, unless asked not to", function()
    local function exact(level)
      return level:count "player" == 1 and level:count "key" == 1 and level:count "door" == 1
    end
    local placed, wrong = model:sample(300), 0
    for index, level in ipairs(model:sample(300, { unique = false })) do
      assert.is_true(exact(placed[index]))
      assert.equal(exact(level), level == placed[index])
      wrong = wrong + (exact(level) and 0 or 1)
    end
    assert.is_true(wrong > 0)
  end)

  it("says when it cannot make enough levels", function()
    local strict = perch.tiles.game { legend = zelda.legend, playable = function() end }
    local levels, message = assert(perch.tiles.load_model(nil, strict)):generate(2)
    assert.is_nil(levels)
    support.contains(message, "200 tries gave only 0 of 2")
    support.contains(select(2, model:generate(2, { spread = 0 })), "repeats an earlier one")
    assert.same({}, model:generate(0))
    support.raises("number of levels", model.sample, model, -1)
  end)

  it("is searched for either objective, with the same result for any jobs", function()
    local jobs, found = perch.system.jobs(), {}
    for index, name in ipairs { "crowded", "sparse", "sparse" } do
      perch.system.jobs(index)
      local script = "scripts/objectives/zelda/" .. name .. ".lua"
      found[index] = model:search { fitness = script, generations = 20 }
      assert.is_true(found[index].playable)
      assert.equal(found[index].level, model:decode({ found[index].latent })[1])
    end
    perch.system.jobs(jobs)
    local first = found[1].first:count "wall" + 5 * found[1].first:count "enemy"
    assert.is_true(-found[1].value > first and first > found[2].value)
    assert.same(found[2], found[3])
  end)

  it("resumes a search to the same result", function()
    local function search(run)
      local function fitness(level)
        perch.progress.new():update(0)
        return level:count "wall"
      end
      return model:search { fitness = fitness, generations = 8, run = run }
    end
    assert.same(in_run(search), (in_run(search, 60)))
  end)
end)
