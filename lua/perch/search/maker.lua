---Makes the levels of a search's candidates, by decoding or by editing. Under MPI the ranks share the work,
---each with its own copy of the model and the edits; what cannot be copied works on the first rank alone.
local cluster = require "perch.workers.cluster"
local origins = require "perch.internal.origins"
local pool = require "perch.workers.pool"
local serial = require "perch.internal.serial"
local spec = require "perch.workers.spec"
local system = require "perch.system"
local trades = require "perch.search.trades"

local maker = {}

---@class perch.search.Maker
---@field settings table
---@field pools table<string, perch.Pool|false> by trade
local Maker = {}
Maker.__index = Maker

-- An option that cannot travel is left behind, unless it is one of these.
local NEEDED = {
  decode = { model = true, decoding = true },
  edit = { model = true, game = true, from = true, lock = true, operators = true, parameters = true },
}

---@param options table
---@param needed table<string, true>
---@return { plain: table, origins: table<string, perch.Origin> }? portable
local function make_portable(options, needed)
  local portable = { plain = {}, origins = {} }
  for name, value in pairs(options) do
    local origin = origins.of(value)
    if pcall(serial.pack, origin or value) then
      portable[origin and "origins" or "plain"][name] = origin or value
    elseif needed[name] then
      return nil
    end
  end
  return portable
end

---@param settings table
---@param trade "decode"|"edit"
---@return perch.Pool|false
local function open_pool(settings, trade)
  local for_decoding = { model = settings.model, decoding = settings.decoding }
  local portable = make_portable(trade == "edit" and settings.given or for_decoding, NEEDED[trade])
  if not portable then
    return false
  end
  local path = package.searchpath("perch.search.station", package.path)
  local station = spec.read(path, { arguments = { trade, portable }, seed = settings.seed or 0 })
  local work, scripts = trades[trade](settings)
  return pool.mirror(station, work, scripts, trade == "edit" and "an edit" or "the model")
end

---Each worker gets one even part, since decoding is quickest in large batches.
---@param self perch.search.Maker
---@param trade "decode"|"edit"
---@param orders any[]
---@return any[] results
local function make(self, trade, orders)
  if cluster.size() > 1 and #orders > 1 and self.pools[trade] == nil then
    self.pools[trade] = open_pool(self.settings, trade)
  end
  if #orders < 2 or not self.pools[trade] then
    return #orders > 0 and trades[trade](self.settings)(orders) or {}
  end
  local count, parts, results = math.min(#orders, cluster.size() * system.jobs()), {}, {}
  for part = 1, count do
    parts[part] = table.move(orders, (part - 1) * #orders // count + 1, part * #orders // count, 1, {})
  end
  local made, failure = self.pools[trade]:map(parts)
  if failure then
    error(failure.message, 0)
  end
  for _, part in ipairs(made) do
    table.move(part, 1, #part, #results + 1, results)
  end
  return results
end

---@param zs number[][]
---@return any[] levels
function Maker:decode(zs)
  return make(self, "decode", zs)
end

---@param orders perch.search.Order[]
---@return (perch.Individual|false)[] children
function Maker:edit(orders)
  return make(self, "edit", orders)
end

---@param settings table
---@return perch.search.Maker
function maker.new(settings)
  return setmetatable({ settings = settings, pools = {} }, Maker)
end

return maker
