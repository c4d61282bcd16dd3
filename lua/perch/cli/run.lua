local files = require "perch.files"
local script = require "perch.internal.script"
local shared = require "perch.cli.shared"

return {
  summary = "Run a Lua script or a recipe.",
  define = function(command)
    command:argument("script", "A Lua file.")
    command:argument("arguments", "Passed to a script."):args "*"
    shared.jobs(command)
  end,
  run = function(args)
    local path = files.find(args.script)
    _G.arg = table.move(args.arguments, 1, #args.arguments, 1, { [0] = path })
    assert(script.compile(assert(script.read(path)), path))(table.unpack(args.arguments))
  end,
}
