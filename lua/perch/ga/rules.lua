---Checking the options of the genetic algorithms and the quality-diversity searches.
local options = require "perch.internal.options"

local rules = {}

local COMMON = {
  penalties = { "table" },
  cache = { "integer", default = 1 << 18, min = 0 },
  seed = { "integer" },
  run = { "table" },
}

---@param ... table<string, perch.OptionRule>
---@return table<string, perch.OptionRule> all of them, and those that every search has
function rules.of_search(...)
  local all = {}
  for _, part in ipairs { COMMON, ... } do
    for name, rule in pairs(part) do
      all[name] = rule
    end
  end
  return all
end

---Resolves a table inside the options. An error names the table.
---@param what string
---@param given any
---@param known table<string, perch.OptionRule>
---@return table
function rules.resolve_part(what, given, known)
  local ok, resolved = pcall(options.resolve, given, known)
  return ok and resolved or error(("%s: %s"):format(what, (resolved:gsub("^.-:%d+: ", ""))), 0)
end

return rules
