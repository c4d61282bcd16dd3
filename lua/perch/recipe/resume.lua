---Taking up an interrupted run: it must be the same run.
local json = require "perch.json"
local ordered = require "perch.internal.ordered"
local progress = require "perch.progress"
local rules = require "perch.internal.rules"
local system = require "perch.system"

local resume = {}

---A function that refuses to go on after a change, or with `force` only warns.
---@param folder string
---@param force boolean
---@return fun(what: string)
function resume.on_change(folder, force)
  return function(what)
    local message = ("%s has changed since the run in %s began"):format(what, folder)
    if not force then
      error(message .. "; add --force to resume all the same, or replace --resume with it to start again", 0)
    end
    progress.warn(message)
  end
end

---Gives a new record the seed and parameters of the earlier run, where the caller named none.
---@param contents perch.RunRecord
---@param earlier table its run.json
---@param settings perch.ExecuteOptions
function resume.inherit(contents, earlier, settings)
  if not settings.seed and math.type(earlier.seed) == "integer" then
    contents.seed = earlier.seed
  end
  for name, value in pairs(contents.parameters) do
    local before = (earlier.parameters or {})[name]
    local differs = type(before) == type(value) and json.encode(before) ~= json.encode(value)
    if differs and settings.set[name] == nil then
      contents.parameters[name] = before
    end
  end
end

---@param contents perch.RunRecord
---@param earlier table its run.json
---@param on_change fun(what: string)
function resume.compare(contents, earlier, on_change)
  if earlier.name ~= contents.name and not contents.recipe_sha256 or not earlier.parameters then
    error(("cannot resume: the folder holds another kind of run (%s)"):format(earlier.name), 0)
  elseif earlier.recipe_sha256 ~= contents.recipe_sha256 then
    on_change "the recipe"
  end
  if tonumber(earlier.seed) ~= contents.seed and earlier.seed ~= contents.seed + 0.0 then
    on_change "the seed"
  end
  for name, value in ordered.pairs(contents.parameters) do
    if json.encode(earlier.parameters[name]) ~= json.encode(value) then
      on_change(("the parameter '%s'"):format(name))
    end
  end
  if json.encode(earlier.rules or rules.DEFAULT) ~= json.encode(contents.rules or rules.DEFAULT) then
    on_change "the rule set"
  end
  if json.encode(earlier.versions) ~= json.encode(contents.versions) then
    on_change "the version of Perch or its solver"
  end
end

---@param folder string
---@param pattern string
local function remove_matching(folder, pattern)
  for _, name in ipairs(system.list(folder) or {}) do
    if name:find(pattern) then
      os.remove(folder .. "/" .. name)
    end
  end
end

---Removes what a finished run no longer needs, and the half-written files that a kill left.
---@param folder string
function resume.tidy(folder)
  remove_matching(folder .. "/checkpoints", "%.checkpoint")
  remove_matching(folder, "^checkpoints$")
  remove_matching(folder, "^culprit%.xml$")
  remove_matching(folder, "%.%a+%.%d+%.tmp$")
end

return resume
