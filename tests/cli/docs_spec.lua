-- Runs the `lua` and `sh` examples of the README and the docs, and follows their links.
--
-- A page's examples run in order, in one new folder that has the shipped `scripts`, `recipes` and `models`,
-- and three levels in `best` unless the page makes its own. `perch` is on the PATH, and in `build`.
-- Lua that starts with `-- NAME.lua` is saved under that name for later examples. Lua that returns a function
-- is tried on a level. A line `<!-- not run: WHY -->` before an example leaves only its syntax to check.
local perch = require "perch"
local support = require "tests.support"

local build = support.shell(("cd %s && pwd"):format(support.quote(support.build))).out:match "[^\n]*"

local RUN = { lua = true, sh = true, bash = true }

local function examples_in(text)
  local examples, open, previous, number = {}, nil, "", 0
  for line in text:gmatch "([^\n]*)\n?" do
    number = number + 1
    local language = line:match "^%s*```(%w*)"
    if language and not open then
      open = { language = language, line = number, code = "" }
      open.skipped = previous:find "^<!%-%- not run: .+%-%->"
    elseif language then
      if RUN[open.language] then
        examples[#examples + 1] = open
      end
      open = nil
    elseif open then
      open.code = open.code .. line .. "\n"
    end
    previous = line:find "%S" and line or previous
  end
  return examples
end

local samples = assert(perch.builder.build_all(3, { pigs = { 1, 2 }, structures = { 1, 1 } }))
local TRIAL = " --level " .. support.file("sample.xml", samples[1]:xml())

local function new_folder(text)
  local folder = support.folder()
  local links = 'for name in scripts recipes models; do ln -s "$PWD/$name" %s; done; ln -s %s %s/build'
  support.shell(links:format(folder, support.quote(build), folder))
  if not text:find "%-o best%f[%s]" then
    assert(perch.files.save_levels(samples, folder .. "/best"))
  end
  return folder
end

local function run(example, folder)
  -- A stock interpreter cannot load a build with sanitizers.
  example.skipped = example.skipped or support.sanitizers and example.code:find "lua5%.4 "
  local name = example.code:match "^%-%- ([%w_-]+%.lua)" or "example." .. example.language
  assert(perch.system.write(folder .. "/" .. name, example.code))
  local command = ("bash -e%s %s"):format(example.skipped and "n" or "", name)
  if example.language == "lua" then
    assert(load(example.code))
    local is_fitness = ("\n" .. example.code):find "\nreturn function%(level"
    command = example.skipped and "true" or "perch run " .. name .. (is_fitness and TRIAL or "")
  end
  local setting = ("cd %s && PATH=%s:$PATH timeout 300 "):format(folder, support.quote(build))
  local result = support.shell(setting .. command .. " </dev/null")
  assert(result.status == 0, ("status %d from\n%s%s"):format(result.status, example.code, result.err))
end

for page in support.shell("ls README.md; find docs -name '*.md' | sort").out:gmatch "[^\n]+" do
  describe(page, function()
    local text, folder = support.read(page), nil

    for _, example in ipairs(examples_in(text)) do
      it(("has a working example at line %d"):format(example.line), function()
        folder = folder or new_folder(text)
        run(example, folder)
      end)
    end

    it("names only files that exist", function()
      for target in text:gsub("```.-```", ""):gsub("`[^`\n]*`", ""):gmatch "%]%(([^)#]+)[^)]*%)" do
        assert(target:find "^%a+:" or perch.system.kind(page:gsub("[^/]*$", "") .. target), "no " .. target)
      end
      for path, top in text:gmatch "%f[%w/](([%l]+)/[%l%d_/-]+%.%l+)" do
        local is_shipped = top == "scripts" or top == "recipes" or top == "tests" or top == "examples"
        assert(not is_shipped or perch.system.kind(path), "no " .. path)
      end
    end)
  end)
end

it("docs/commands.md has every option of every command", function()
  local page = support.read "docs/commands.md"
  for command in support.perch("--help").out:gmatch "\n   (%l+) " do
    local text = page:match "## Shared options.-\n## " .. page:match("\n## " .. command .. "\n.-\n## ")
    for option in support.perch(command, "--help").out:gmatch "%-%-[%l-]+" do
      assert(text:find("`" .. option:gsub("%-", "%%-") .. "[ `]"), ("no %s %s"):format(command, option))
    end
  end
end)
