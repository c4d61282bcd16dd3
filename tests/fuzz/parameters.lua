-- A parameters.txt is refused with its name and line, or gives requests that can be acted on.
local competition = require "perch.competition"

return function(input, make_file)
  local path = make_file(input)
  local requests, message = competition.read(path)
  if not requests then
    return assert(message:find("^" .. path .. ":%d+: "), message)
  end
  assert(#requests > 0)
  for _, request in ipairs(requests) do
    local least, most = table.unpack(request.pigs)
    assert(math.type(request.count) == "integer" and request.count >= 0 and request.first >= 4)
    assert(math.type(least) == "integer" and math.type(most) == "integer" and 0 <= least and least <= most)
    assert(request.minutes > 0 and request.minutes < math.huge)
    for _, block in ipairs(request.forbidden) do
      assert(block:find "^%l+ %u%a+$", block)
    end
  end
end
