---The AIBIRDS level generation competition: reading its request, and meeting it.
local generate = require "perch.generate"
local level = require "perch.level"
local measures = require "perch.measures"
local options = require "perch.internal.options"
local random = require "perch.random"
local read_pigs = require "perch.internal.pig_range"
local system = require "perch.system"

local competition = {}

local FIRST_NUMBER, MOST_LEVELS = 4, 100000
-- The rest of a time limit is for the batch in hand and for writing files.
local SHARE_OF_TIME = 0.9

---One group of a request.
---@class perch.Request
---@field count integer how many levels
---@field forbidden string[] such as "wood RectBig"
---@field pigs integer[] the least and the most
---@field minutes number the time limit
---@field first integer the number of its first file

---@param names string[]
---@param what string
---@param word string
---@return string? name as the game spells it
---@return string? fault
local function spelling_of(names, what, word)
  local known = {}
  for _, name in ipairs(names) do
    if name:lower() == word:lower() then
      return name
    end
    known[name] = true
  end
  return nil, options.unknown(what, word, known)
end

local BLOCK_TYPES = {}
for _, name in ipairs(level.types) do
  if level.new({ pieces = { { type = name } } }):get(1).kind == "block" then
    BLOCK_TYPES[#BLOCK_TYPES + 1] = name
  end
end

---@param text string
---@return string[]? forbidden
---@return string? fault
local function read_forbidden(text)
  local forbidden = {}
  for pair in text:gmatch "[^,;%s][^,;]*" do
    local first, second = pair:match "^(%S+)%s+(%S+)%s*$"
    if not first then
      return nil, ("'%s' is not a material and a type, such as 'wood RectBig'"):format(pair)
    end
    local material, material_fault = spelling_of(level.materials, "material", first)
    local type, type_fault = spelling_of(BLOCK_TYPES, "block", second)
    if not material or not type then
      return nil, material_fault or type_fault
    end
    forbidden[#forbidden + 1] = material .. " " .. type
  end
  return forbidden
end

---@param text string
---@return integer? count
local function read_count(text)
  local count = text:find "^%d+$" and math.tointeger(tonumber(text))
  if count and count <= MOST_LEVELS then
    return count
  end
end

---@param text string
---@return number? minutes
local function read_minutes(text)
  local minutes = text:find "^[%d.,]+$" and tonumber((text:gsub(",", ".")))
  if minutes and minutes > 0 and minutes < math.huge then
    return minutes
  end
end

local FIELDS = {
  { name = "count", read = read_count, what = "the number of levels, at most " .. MOST_LEVELS },
  { name = "forbidden", read = read_forbidden },
  { name = "pigs", read = read_pigs, what = "the least and the most pigs" },
  { name = "minutes", read = read_minutes, what = "the time limit in minutes" },
}

---Reads a parameters.txt: groups of a count, forbidden blocks (or an empty line), a pig range and minutes.
---@param path string
---@return perch.Request[]? requests
---@return string? message names the file, the line and the cause
function competition.read(path)
  local text, message = system.read_text(path)
  if not text then
    return nil, message
  end
  local requests, request, place, number, last = {}, { forbidden = {} }, 1, 0, 1
  for line in text:gmatch "[^\n]*" do
    number, line = number + 1, line:match "^%s*(.*%S)"
    -- Blank lines carry nothing: only a list of blocks has letters, so its absence is plain.
    if line then
      if FIELDS[place].name == "forbidden" and not line:find "%a" then
        place = place + 1
      end
      local field = FIELDS[place]
      local value, fault = field.read(line)
      if not value then
        fault = fault or ("expected %s, not '%s'"):format(field.what, line:sub(1, 60))
        return nil, ("%s:%d: %s"):format(path, number, fault)
      end
      request[field.name], place, last = value, place % #FIELDS + 1, number
      if place == 1 then
        local previous = requests[#requests]
        request.first = previous and previous.first + previous.count or FIRST_NUMBER
        requests[#requests + 1], request = request, { forbidden = {} }
      end
    end
  end
  if place > 1 or #requests == 0 then
    return nil, ("%s:%d: the file ends before %s"):format(path, last, (FIELDS[place].what or FIELDS[3].what))
  end
  return requests
end

---Generates each group's levels within its time limit. No level copies another, in any group.
---@param requests perch.Request[]
---@param settings? perch.GenerateOptions the requests override `count`, `pigs`, `forbidden` and `seconds`
---@param deliver fun(request: perch.Request, result: perch.Generated) called as each group ends
function competition.enter(requests, settings, deliver)
  local each = {}
  for name, value in pairs(settings or {}) do
    each[name] = value
  end
  local seeds = random.new(each.seed)
  each.unlike = each.unlike or measures.index()
  for _, request in ipairs(requests) do
    each.count, each.pigs, each.forbidden = request.count, request.pigs, request.forbidden
    each.seed, each.seconds = seeds:seed(), request.minutes * 60 * SHARE_OF_TIME
    deliver(request, generate.levels(each))
  end
end

return competition
