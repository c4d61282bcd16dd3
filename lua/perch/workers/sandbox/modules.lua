---The part of Perch that a restricted script may use.
local system = require "perch.system"

local modules = {}

local ALLOWED = { level = true, measures = true, physics = true, play = true, random = true }
local BYTES_PER_PIECE, BYTES_PER_LEVEL = 256, 4096
local BYTES_PER_GAME = 8192
local COUNTED_ATTRIBUTES, LONGEST_ATTRIBUTE = { id = true, aVelocity = true }, 32 -- within those bytes

local level_class = getmetatable(require("perch.level").new())

---The engine's memory is not Lua's, so each level is given a string of its size for the limit to count.
local ballast = setmetatable({}, { __mode = "k" })

---Counts the levels in a value towards the limit on memory.
---@generic T
---@param value T a level, or a list of them
---@return T value
function modules.weigh(value)
  for _, item in next, type(value) == "table" and value or { value } do
    local bytes = type(item) == "userdata" and getmetatable(item) == level_class and #item * BYTES_PER_PIECE
    if bytes and (not ballast[item] or bytes > #ballast[item]) then
      ballast[item] = ("\0"):rep(BYTES_PER_LEVEL + bytes + bytes // 4)
    end
  end
  return value
end

---@param callable function
---@return function weighed which weighs the level that it is given and those that it returns
local function weighed(callable)
  return function(first, ...)
    local results = table.pack(callable(first, ...))
    modules.weigh(type(first) == "userdata" and first)
    return table.unpack(modules.weigh(results), 1, results.n)
  end
end

---Counts games too. A branch weighs what its parent does, and is counted before it is made.
local function weigh_games()
  local core = require "perch.core.play"
  local new = core.new
  local methods = getmetatable(assert(new(require("perch.level").new(), { rules = {} }))).__index
  local copy, try, close = methods.copy, methods.try, methods.close

  ---@param level perch.Level
  ---@param settings? table
  ---@return perch.Game? game
  ---@return string? message
  function core.new(level, settings)
    local game, message = new(level, settings)
    if game then
      ballast[game] = ("\0"):rep(BYTES_PER_GAME + #level * BYTES_PER_PIECE)
    end
    return game, message
  end

  ---@param game perch.Game
  ---@param settings? table
  ---@return perch.Game
  function methods.copy(game, settings)
    local weight = ("\0"):rep(#(ballast[game] or ""))
    local branch = copy(game, settings)
    ballast[branch] = weight
    return branch
  end

  ---@param game perch.Game
  ---@param shots perch.Shot[]
  ---@param settings? table
  ---@return perch.Game[]
  function methods.try(game, shots, settings)
    local weights = {}
    for index = 1, type(shots) == "table" and rawlen(shots) or 0 do
      weights[index] = ("\0"):rep(#(ballast[game] or ""))
    end
    local branches = try(game, shots, settings)
    for index, branch in ipairs(branches) do
      ballast[branch] = weights[index]
    end
    return branches
  end

  ---@param game perch.Game
  function methods.close(game)
    close(game)
    ballast[game] = nil
  end
  methods.level = weighed(methods.level)
end

---@param library table
---@param names string
local function forbid(library, names)
  for name in names:gmatch "%S+" do
    library[name] = function()
      error(("'%s' is not available to a restricted script"):format(name), 2)
    end
  end
end

---Takes files and processes from the whole state, so that no module can reach them for a script either.
function modules.disarm()
  local rule_sets = require "perch.internal.rules"
  for _, name in ipairs(rule_sets.names()) do
    rule_sets.resolve(name) -- rules and agents are remembered, so no file is needed later
  end
  require("perch.play.session").read_shipped_agents()
  require("perch.workers.spread").in_turn = true
  weigh_games()
  forbid(require "perch.play", "save_shots load_shots")
  forbid(io, "open popen lines input output read write tmpfile")
  forbid(os, "execute exit remove rename tmpname setlocale")
  forbid(system, "kind list make_folder read_text write jobs")
  forbid(package, "loadlib")
  forbid(_G, "dofile loadfile")
  forbid(require "perch.level", "load parse")
  forbid(level_class.__index, "save")
  local set_attribute = level_class.__index.set_attribute
  level_class.__index.set_attribute = function(level, index, name, value)
    if not COUNTED_ATTRIBUTES[name] or #tostring(value) > LONGEST_ATTRIBUTE then
      error("this attribute is not available to a restricted script", 2)
    end
    set_attribute(level, index, name, value)
  end
  for name in ("add drop copy"):gmatch "%S+" do
    level_class.__index[name] = weighed(level_class.__index[name])
  end
end

local perch = setmetatable({}, {
  __index = function(known, name)
    if not ALLOWED[name] then
      error(("perch.%s is not available to a restricted script"):format(name), 2)
    end
    local copy = {}
    for key, value in pairs(require("perch." .. name)) do
      copy[key] = type(value) == "function" and weighed(value) or value
    end
    known[name] = copy
    return copy
  end,
})

---The script's `require`.
---@param name string
---@return table
function modules.require(name)
  local part = type(name) == "string" and name:match "^perch%.(%w+)$"
  if name ~= "perch" and not ALLOWED[part] then
    error(("module '%s' is not available to a restricted script"):format(name), 2)
  end
  return part and perch[part] or perch
end

return modules
