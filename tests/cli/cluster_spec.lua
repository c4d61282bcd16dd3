local support = require "tests.support"
local system = require "perch.system"

local MPIRUN = support.mpirun(3, 60)

local function run(launcher, folder, words)
  local command = "%s%s/perch run tests/cli/fixtures/search.lua -o %s %s"
  return support.shell(command:format(launcher, support.build, folder, words))
end

describe("under mpirun", function()
  if not MPIRUN then
    pending "Perch was built without MPI, or Open MPI's mpirun is missing"
    return
  end

  it("every rank evaluates, and the results come back in order", function()
    local rank = support.file("rank.lua", [[
      return function(item) return item * 10 + os.getenv "OMPI_COMM_WORLD_RANK" end]])
    local main = support.file("main.lua", [[
      print(table.unpack(require("perch").fitness.load(...):evaluate { 1, 2, 3, 4, 5 }))]])
    local result = support.shell(("%s%s/perch run %s %s"):format(MPIRUN, support.build, main, rank))
    assert.same({ 0, "" }, { result.status, result.err })
    assert.matches("^10\t21\t32\t4[012]\t5[012]\n$", result.out)
  end)

  it("a rank that is held up leaves the rest of a batch to the others", function()
    local done = support.folder() .. "/done"
    local slow = support.file("slow.lua", ([[
      return function(item)
        local rank = tonumber(os.getenv "OMPI_COMM_WORLD_RANK")
        if item == 60 then
          assert(perch.system.write(%q, ""))
        elseif rank == 1 and item < 30 then
          os.execute(("until [ -e %%s ]; do sleep 0.01; done"):format(%q))
        end
        return rank
      end]]):format(done, done))
    local main = support.file("main.lua", [[
      local items, served = {}, 0
      for index = 1, 60 do items[index] = index end
      for _, rank in ipairs(perch.workers.new { script = ... }:map(items)) do
        served = served + (rank == 1 and 1 or 0)
      end
      print(served)]])
    local result = support.shell(("%s%s/perch run %s %s"):format(MPIRUN, support.build, main, slow))
    assert.equal(0, result.status)
    assert.is_true(tonumber(result.out) <= 10, result.out) -- an even share would be 20
  end)

  ---Evolves alone and on three ranks, and expects the same files.
  local function expect_same_bytes(words)
    local alone, spread = support.folder(), support.folder()
    local command = "%s%s/perch evolve --generations 3 --population 12 -n 1 %s -o %s"
    local expected = support.shell(command:format("", support.build, words, alone))
    local result = support.shell(command:format(MPIRUN, support.build, words, spread))
    assert.equal(0, expected.status, expected.err)
    assert.equal(0, result.status, result.err)
    assert.equal("", support.shell(("diff -r %s %s"):format(alone, spread)).out)
    return result
  end

  ---A line of Lua that leaves a file named after its rank in the folder.
  local function signing(folder)
    return ('assert(perch.system.write(%q .. (os.getenv "OMPI_COMM_WORLD_RANK" or "alone"), ""))')
      :format(folder .. "/")
  end

  local function signatures(folder)
    local names = assert(system.list(folder))
    table.sort(names)
    return table.concat(names, " ")
  end

  local PIGS = "--fitness scripts/objectives/pigs.lua "

  it("evolve gives the bytes of one process, with its wins", function()
    expect_same_bytes "--fitness scripts/objectives/mean_speed.lua --solvable"
  end)

  it("every rank decodes", function()
    local folder = support.folder()
    local model = support.file("model.lua", ([[
      local towers = perch.model.load "scripts/models/towers.lua"
      return { latent_size = towers.latent_size, decode = function(_, zs)
        %s
        return towers:decode(zs)
      end }]]):format(signing(folder)))
    expect_same_bytes(PIGS .. "--method scripts/methods/hill_climb.lua --model " .. model)
    assert.equal("0 1 2 alone", signatures(folder))
  end)

  it("every rank edits, also for a method of the user's", function()
    local folder = support.folder()
    local operators = support.file("operators.lua", ([[
      local operators = dofile(perch.files.find "scripts/operators/edits.lua")
      operators.mutation.signed = { chance = 1, function()
        %s
      end }
      return operators]]):format(signing(folder)))
    local method = support.file("method.lua", [[
      return { start = function() end, tell = function() end, ask = function(_, state, search)
        local requests, children = {}, {}
        for index = 1, 12 do requests[index] = { level = state.hall[1] and state.hall[1].level } end
        for _, child in ipairs(search:edit(requests)) do children[#children + 1] = child or nil end
        return children
      end }]])
    expect_same_bytes(("%s--method %s --operators %s"):format(PIGS, method, operators))
    assert.equal("0 1 2 alone", signatures(folder))
  end)

  it("tile levels are decoded and edited to the same bytes", function()
    expect_same_bytes "--game zelda --fitness scripts/objectives/zelda/walks.lua"
  end)

  it("an edit that keeps state stays on the first rank", function()
    local operators = support.file("operators.lua", [[
      local operators, calls = dofile(perch.files.find "scripts/operators/edits.lua"), 0
      operators.mutation.counted = { chance = 1, function(level)
        calls = calls + 1
        perch.builder.give_birds(level, 1 + calls % 7)
      end }
      return operators]])
    local result = expect_same_bytes(PIGS .. "--method build --operators " .. operators)
    support.contains(result.err, "an edit keeps state between calls")
  end)

  it("a model that was altered after loading stays on the first rank", function()
    local main = support.file("main.lua", [[
      local model = perch.model.load "scripts/models/towers.lua"
      local decode, decoded = model.decode, 0
      function model:decode(zs)
        decoded = decoded + #zs
        return decode(self, zs)
      end
      local fitness = "scripts/objectives/pigs.lua"
      perch.evolve.run { fitness = fitness, model = model, generations = 2, population = 9 }
      print(decoded)]])
    local result = support.shell(("%s%s/perch run %s"):format(MPIRUN, support.build, main))
    assert.equal("18\n", result.out)
  end)

  it("a rank's death ends the run, which resumes to the bytes of one process", function()
    local trigger = support.folder() .. "/die"
    local fitness = support.file("fitness.lua", ([[
      return function(level)
        local x = level:get(1).x
        if os.getenv "OMPI_COMM_WORLD_RANK" == "2" and x > 2.5 and os.remove(%q) then
          io.popen("kill -KILL $PPID"):close()
        end
        return math.abs(x - 6) + math.random() / 10
      end]]):format(trigger))
    local alone, spread = support.folder(), support.folder()
    local words = "--checkpoint 0 --set fitness=" .. fitness
    local expected = run("", alone, words)

    assert(system.write(trigger, ""))
    local broken = run(MPIRUN, spread, words)
    assert.not_equal(0, broken.status)
    support.contains(broken.err, "a rank failed")
    support.contains(broken.err, "--resume")

    local resumed = run(MPIRUN, spread, "--resume")
    assert.equal(0, resumed.status)
    assert.not_matches("^generation 1\n", resumed.err)
    assert.equal(expected.out, resumed.out)
    assert.equal("", support.shell(("diff -r %s %s"):format(alone, spread)).out)
  end)
end)
