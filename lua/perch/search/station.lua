---What a worker of perch.search.maker runs: it sets the search up again, and then plies one trade.
local origins = require "perch.internal.origins"

local trade, portable = ...
local settings = portable.plain
for name, origin in pairs(portable.origins) do
  settings[name] = origins.remake(origin)
end
if trade == "edit" then
  settings.method = "build"
  require "perch.search.setup"(settings)
end

local work, scripts = require("perch.search.trades")[trade](settings)
_ENV.scripts = scripts -- a worker watches its globals, and so notices if they keep state
return work
