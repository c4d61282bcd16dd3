-- Perch in an ordinary interpreter: lua5.4 stock.lua LEVEL.xml
-- Unless Perch is in /usr or /usr/local, Lua must first be told where it is:
--   export LUA_PATH="$PREFIX/share/lua/5.4/?.lua;$PREFIX/share/lua/5.4/?/init.lua;;"
--   export LUA_CPATH="$PREFIX/lib/lua/5.4/?.so;;"
local perch = require "perch"

local path = assert(arg[1], "usage: lua5.4 stock.lua LEVEL.xml")
local level = perch.generate.levels({ count = 1, seed = 7 }).levels[1]
assert(level:save(path))
print(("%s has %d pigs and %s"):format(
  path,
  level:count { kind = "pig" },
  perch.physics.stands(level) and "stands" or "falls"
))
