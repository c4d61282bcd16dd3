-- A text is refused with its line, its column and what was expected, or gives a value that can be written
-- again.
local json = require "perch.json"

return function(input)
  local value, message = json.decode(input, "input")
  if value == nil then
    return assert(message:find "^input:%d+: not valid JSON at column %d+: expected .+, but found .", message)
  end
  local written, text = pcall(json.encode, value)
  if not written then
    return assert(text:find "deep$", text)
  end
  assert(json.decode(text) ~= nil, text)
end
