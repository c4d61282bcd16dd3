local perch = require "perch"
local support = require "tests.support"

-- Root may write anywhere, unless it gives up that right.
local AS_A_USER = support.shell("id -u").out == "0\n" and "setpriv --bounding-set=-dac_override " or ""

local function can_forbid_writing()
  local folder = support.folder()
  local probe = support.shell(("chmod a-w %s && %ssh -c '! touch %s/x'"):format(folder, AS_A_USER, folder))
  return probe.status == 0
end

for _, kind in ipairs { "level", "model", "gan", "checkpoint" } do
  describe("an earlier " .. kind, function()
    local folder, path, earlier, later

    local function save(seed, ...)
      return support.command("run", "tests/cli/fixtures/save.lua", kind, path, seed, ...)
    end

    local function assert_kept(result, cause)
      assert.equal(2, result.status)
      support.contains(result.err, path .. ": cannot write: " .. cause)
      assert.is_true(support.read(path) == earlier)
      assert.same({ kind }, perch.system.list(folder))
    end

    before_each(function()
      folder = support.folder()
      path = folder .. "/" .. kind
      later = later or support.shell(save(2)) and support.read(path)
      earlier = earlier or support.shell(save(1)) and support.read(path)
      assert(earlier ~= later and perch.system.write(path, earlier))
    end)

    it("outlives a disk that fills", function()
      assert_kept(support.shell("trap '' XFSZ; ulimit -f 2; " .. save(2)), "File too large")
    end)

    it("outlives a read-only folder", function()
      if not can_forbid_writing() then
        return pending "root cannot give up its right to write here"
      end
      local command = "chmod a-w %s; %s%s; status=$?; chmod u+w %s; exit $status"
      assert_kept(support.shell(command:format(folder, AS_A_USER, save(2), folder)), "Permission denied")
    end)

    it("outlives death at its 1,024th byte, and can then be replaced", function()
      assert.equal("XFSZ\n", support.shell("ulimit -c 0; ulimit -f 2; " .. save(2) .. "; kill -l $?").out)
      assert.is_true(support.read(path) == earlier)
      assert.equal(0, support.shell(save(2)).status)
      assert.is_true(support.read(path) == later)
    end)

    it("is whole, or wholly replaced, after kill -9 among writes", function()
      local command = "%s & until [ -e %s.$!.tmp ] || ! kill -0 $!; do sleep 0.01; done; kill -9 $!; wait $!"
      assert.equal(137, support.shell(support.capped("sh -c " .. support.quote(
        command:format(save(2, "forever"), path)), 60)).status)
      assert.is_true(support.read(path) == earlier or support.read(path) == later)
    end)
  end)
end

it("a full device is reported, and stays a device", function()
  local saved, message = perch.level.new():save "/dev/full"
  assert.same({ nil, "/dev/full: cannot write: No space left on device" }, { saved, message })
  assert.equal(0, support.shell("test -c /dev/full").status)
end)

it("a run whose disk fills says so, and resumes to the same bytes", function()
  local whole, folder = support.folder(), support.folder()
  local function run(output, ...)
    return support.command("run", "tests/cli/fixtures/search.lua", "--checkpoint", 0, "-o", output, ...)
  end
  assert.equal(0, support.shell(run(whole)).status)
  local failed = support.shell("trap '' XFSZ; ulimit -f 8; " .. run(folder))
  assert.equal(2, failed.status)
  support.contains(failed.err, "cannot write: File too large")
  assert.equal(0, support.shell(run(folder, "--resume")).status)
  assert.equal("", support.shell(("diff -r %s %s"):format(whole, folder)).out)
end)
