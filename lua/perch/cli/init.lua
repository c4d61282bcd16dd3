---The command line. A command is a module of this folder that returns a perch.Command.
local argparse = require "argparse"
local options = require "perch.internal.options"
local script = require "perch.internal.script"
local shared = require "perch.cli.shared"
local system = require "perch.system"

---@class perch.Command
---@field summary string one line
---@field define fun(command: table) adds arguments and options to an argparse command
---@field run fun(args: table): integer? gives the exit status; nothing means 0

local COMMANDS = { "generate", "evolve", "train", "repair", "check", "solve", "render", "run" }

local BAD_INPUT, INTERRUPTED = 2, 130

local EPILOG = [[
With no command, perch starts a Lua prompt. `perch COMMAND --help` describes a command.
Exit status: 0 fine; 1 a level falls or is unsolved, or a request could not be met; 2 bad input.]]

---@return integer status
local function print_help()
  print "Usage: perch [--version] [--help] [COMMAND ...]\n\nPerch generates game levels that stand up.\n"
  print "Commands:"
  for _, name in ipairs(COMMANDS) do
    print(("   %-10s %s"):format(name, require("perch.cli." .. name).summary))
  end
  print("\n" .. EPILOG)
  return 0
end

---@return integer status
local function print_version()
  print(("perch %s (%s, %s)"):format(system.version, require("perch.physics").solver, _VERSION))
  return 0
end

---The parser would take the number in `--target -5` for an option, so it becomes `--target=-5`.
---@param words string[]
---@return string[]
local function attach_negative_numbers(words)
  local joined, are_options_over = {}, false
  for _, word in ipairs(words) do
    local follows_option = not are_options_over and (joined[#joined] or ""):find "^%-%-[%l-]+$"
    if follows_option and word:find "^%-%.?%d" then
      joined[#joined] = joined[#joined] .. "=" .. word
    else
      joined[#joined + 1] = word
    end
    are_options_over = are_options_over or word == "--"
  end
  return joined
end

---Loads only the command that is asked for, to start quickly.
---@param name string
---@param words string[]
---@return integer? status
local function run_command(name, words)
  local known = {}
  for _, each in ipairs(COMMANDS) do
    known[each] = true
  end
  if name:sub(1, 1) == "-" then
    local unknown = options.unknown("option", name, { ["--help"] = true, ["--version"] = true })
    return shared.fail(unknown .. " A command's options go after its name.")
  elseif name:find "%.lua$" then
    return shared.fail(("to run a script or a recipe, use `perch run %s`"):format(name))
  elseif not known[name] then
    return shared.fail(options.unknown("command", name, known))
  end
  local command = require("perch.cli." .. name)
  local parser = argparse("perch " .. name, command.summary):help_max_width(100):usage_max_width(100)
  command.define(parser)
  local parsed, args = parser:pparse(attach_negative_numbers(words))
  if not parsed then
    return shared.fail(("%s (see `perch %s --help`)"):format(args:gsub("\nDid", "; did"), name))
  end
  system.jobs(args.jobs)
  return command.run(args)
end

---@param words string[]
---@return integer? status
local function dispatch(words)
  local name = words[1]
  if name == "help" and words[2] then
    return run_command(words[2], { "--help" })
  elseif name == "help" or name == "--help" or name == "-h" then
    return print_help()
  elseif name == "--version" then
    return print_version()
  end
  return run_command(name, table.move(words, 2, #words, 1, {}))
end

---@param words string[]
---@return integer status
local function run_protected(words)
  local outcome, result = require("perch.host").protect(dispatch, script.explain, words)
  if outcome == "interrupted" then
    return shared.fail("interrupted", INTERRUPTED)
  elseif outcome == "failed" then
    return shared.fail(result, BAD_INPUT)
  end
  local written, message = io.stdout:flush()
  return written and (result or 0) or shared.fail("cannot write the output: " .. message)
end

---@param words string[] the arguments after the program's name
---@return integer status
local function main(words)
  local ranks = tonumber(os.getenv "OMPI_COMM_WORLD_SIZE" or os.getenv "PMI_SIZE") or 1
  if #words == 0 then
    return ranks == 1 and require "perch.repl"() or shared.fail "under mpirun, perch needs a command"
  elseif ranks == 1 then
    return run_protected(words)
  end
  return require("perch.workers.cluster").join(function()
    return run_protected(words)
  end)
end

return main
