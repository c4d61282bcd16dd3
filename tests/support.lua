-- What the Lua and command-line specs share.
local system = require "perch.system"

local support = {}

support.build = os.getenv "PERCH_BUILD" or "build"

function support.quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

local scratch = setmetatable({}, {
  __gc = function(folders)
    for _, folder in ipairs(folders) do
      os.execute("rm -rf " .. support.quote(folder))
    end
  end,
})

-- A new empty folder that goes when the spec ends.
function support.folder()
  local path = os.tmpname()
  os.remove(path)
  assert(system.make_folder(path))
  scratch[#scratch + 1] = path
  return path
end

function support.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

-- Writes a file in a new folder and returns its path.
function support.file(name, text)
  local path = support.folder() .. "/" .. name
  assert(system.write(path, text))
  return path
end

local function recoded(text, unit)
  return (text:gsub(utf8.charpattern, function(letter)
    return unit:pack(utf8.codepoint(letter))
  end))
end

-- The bytes of a text, by the way in which an editor saved it. Its letters must lie in Latin-1.
function support.forms(text)
  local windows = text:gsub("\n", "\r\n")
  return {
    ["UTF-8"] = text,
    ["a byte-order mark"] = "\u{FEFF}" .. text,
    ["UTF-16 and CRLF"] = recoded("\u{FEFF}" .. windows, "<I2"),
    ["big-endian UTF-16 with no mark"] = recoded(text, ">I2"),
    ["a legacy code page"] = recoded(windows, "B"),
    ["CR"] = text:gsub("\n", "\r"),
    ["no final newline"] = text:gsub("\n$", ""),
    ["blank lines and stray spaces"] = "\n " .. text:gsub("\n", " \t\n\n  "),
  }
end

-- Runs a shell command and returns { status, out, err }.
function support.shell(command)
  local errors = os.tmpname()
  local pipe = assert(io.popen(("{ %s\n} 2>%s"):format(command, errors)))
  local out = pipe:read "a"
  local _, _, status = pipe:close()
  local err = support.read(errors)
  os.remove(errors)
  return { status = status, out = out, err = err }
end

-- The shell command that runs the program with these arguments.
function support.command(...)
  local words = { support.quote(support.build .. "/perch") }
  for _, word in ipairs { ... } do
    words[#words + 1] = support.quote(word)
  end
  return table.concat(words, " ")
end

function support.perch(...)
  return support.shell(support.command(...))
end

-- The build's sanitizers, such as "address,undefined", or nil.
support.sanitizers = support.read(support.build .. "/CMakeCache.txt"):match "\nPERCH_SANITIZE:STRING=([^\n]+)"

-- An interpreter that can load the build's modules.
support.lua = support.sanitizers and support.quote(support.build .. "/tests/interpreter") or "lua5.4"

-- Holds a command to 1 GiB and to so many seconds of CPU time. Sanitizers reserve terabytes of addresses,
-- so there the limit is on what is resident. Their usual quarantine of freed memory would take half of it.
function support.capped(command, seconds)
  local memory = support.sanitizers
      and 'export ASAN_OPTIONS="$ASAN_OPTIONS:hard_rss_limit_mb=1024:quarantine_size_mb=64"'
    or "ulimit -d 1048576"
  local limits = "(%s; ulimit -c 0; ulimit -t %d; OPENBLAS_NUM_THREADS=1 timeout %d %s </dev/null)"
  return limits:format(memory, seconds, 10 * seconds, command)
end

-- The path of outside data, or nil where there is none; the spec then marks itself pending.
function support.shared(name)
  return (dofile("recipes/support/data.lua").find(name))
end

-- The levels that the real game ran, and whether each stood there.
function support.recordings()
  local folder, levels, stood = support.shared "unity", {}, {}
  for name, verdict in support.read(folder .. "/verdicts.tsv"):gmatch "\n(%d+)\t(%a+)" do
    levels[#levels + 1] = assert(require("perch.level").load(("%s/%s.before.xml"):format(folder, name)))
    stood[#levels] = verdict == "stable"
  end
  return levels, stood
end

function support.contains(text, part)
  assert(tostring(text):find(part, 1, true), ("expected %q in %q"):format(part, tostring(text)))
end

-- Asserts that a call raises an error that contains `part`.
function support.raises(part, call, ...)
  local ok, message = pcall(call, ...)
  assert(not ok, "expected an error containing " .. part)
  support.contains(message, part)
end

---The start of a command that runs on local ranks, over shared memory and loopback only.
---@param ranks integer
---@param seconds integer after which it is stopped
---@return string? launcher nil without Open MPI, or in a build without MPI
function support.mpirun(ranks, seconds)
  local is_built = package.searchpath("perch.core.mpi", package.cpath)
  if not (is_built and support.shell("mpirun --version").out:find "Open MPI") then
    return nil
  end
  local launcher = "timeout %d mpirun --allow-run-as-root --oversubscribe --mca plm isolated --mca pml ob1"
    .. " --mca btl self,vader --mca oob_tcp_if_include lo -n %d "
  return launcher:format(seconds, ranks)
end

return support
