local perch = require "perch"
local support = require "tests.support"

describe("level files from other projects", function()
  local folder = support.shared "dialects"
  if not folder then
    return pending "needs the outside data of docs/data.md"
  end

  for line in io.lines(folder .. "/expected.tsv") do
    local file, result, counts = line:match "^(%d+%.xml)\t(%a+)\t(%S+\t%S+\t%S+\t%S+)"
    if result == "refuse" then
      it(file .. " is refused with its line", function()
        local level, message = perch.level.load(folder .. "/" .. file)
        assert.is_nil(level)
        assert.matches(file .. ":%d+: ", message)
      end)
    elseif result then
      it(file .. " has its counts, and is the same after a save", function()
        local level = assert(perch.level.load(folder .. "/" .. file))
        local found = {}
        for i, kind in ipairs { "block", "pig", "tnt", "platform" } do
          found[i] = level:count { kind = kind }
        end
        assert.equal(counts, table.concat(found, "\t"))
        assert.equal(level:xml(), assert(perch.level.parse(level:xml())):xml())
      end)
    end
  end
end)
