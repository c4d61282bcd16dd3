local support = require "tests.support"
local system = require "perch.system"

-- Local ranks, on shared memory and loopback only.
local MPIRUN = "timeout 60 mpirun --allow-run-as-root --oversubscribe --mca plm isolated --mca pml ob1"
  .. " --mca btl self,vader --mca oob_tcp_if_include lo -n 3 "

local is_available = system.kind(support.build .. "/lib/lua/5.4/perch/core/mpi.so")
  and support.shell("mpirun --version").out:find "Open MPI"

local function run(launcher, folder, words)
  local command = "%s%s/perch run tests/cli/fixtures/search.lua -o %s %s"
  return support.shell(command:format(launcher, support.build, folder, words))
end

describe("under mpirun", function()
  if not is_available then
    pending "Perch was built without MPI, or Open MPI's mpirun is missing"
    return
  end

  it("every rank evaluates, and the results come back in order", function()
    local rank = support.file("rank.lua", [[
      return function(item) return item * 10 + os.getenv "OMPI_COMM_WORLD_RANK" end]])
    local main = support.file("main.lua", [[
      print(table.unpack(require("perch").fitness.load(...):evaluate { 1, 2, 3, 4, 5 }))]])
    local result = support.shell(("%s%s/perch run %s %s"):format(MPIRUN, support.build, main, rank))
    assert.same({ status = 0, out = "10\t21\t32\t40\t51\n", err = "" }, result)
  end)

  it("evolve gives the bytes of one process", function()
    local alone, spread = support.folder(), support.folder()
    local command = "%s%s/perch evolve --fitness scripts/objectives/mean_speed.lua --generations 2"
      .. " --population 8 -n 1 -o %s"
    assert.equal(0, support.shell(command:format("", support.build, alone)).status)
    assert.equal(0, support.shell(command:format(MPIRUN, support.build, spread)).status)
    assert.equal("", support.shell(("diff -r %s %s"):format(alone, spread)).out)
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
