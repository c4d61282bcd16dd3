---Lines from the user: edited, with history, on a terminal, and plain from a pipe.
local host = require "perch.host"
local system = require "perch.system"

local input = {}

input.is_interactive = system.is_terminal "stdin" and system.is_terminal "stdout"

local history_path = os.getenv "PERCH_HISTORY" or os.getenv "HOME" and os.getenv "HOME" .. "/.perch_history"

if input.is_interactive and history_path then
  host.history("load", history_path)
end

---@param prompt string
---@param completer? fun(line: string): string?, string?
---@return string|false|nil line false for Ctrl-C, and nil at the end of the input
function input.read(prompt, completer)
  if input.is_interactive then
    return (host.read_line(prompt, completer))
  end
  return io.stdin:read "l"
end

---Saves at once, so that history outlives a closed terminal.
---@param line string
function input.remember(line)
  if input.is_interactive and line:find "%S" then
    host.history("add", line)
    if history_path then
      host.history("save", history_path)
    end
  end
end

return input
