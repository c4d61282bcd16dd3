-- Finds the outside data that docs/data.md describes, for recipes, tests and benchmarks. It is not a recipe.
local perch = require "perch"

local USUAL_FOLDER = "../shared/data"
local ADVICE = "docs/data.md says how to get it, and PERCH_DATA names the folder that holds it"

local data = {}

-- The names of the absent sets, by the path that `data.path` gave. Any other absent path is the user's slip.
local absent = {}

---@return string[]
local function folders()
  local chosen = os.getenv "PERCH_DATA"
  if chosen and chosen ~= "" then
    return { chosen, USUAL_FOLDER }
  end
  return { USUAL_FOLDER }
end

---Where a set of outside data is.
---@param name string such as "corpus" or "zelda/12x16"
---@return string? path
---@return string? message if the set is absent
function data.find(name)
  for _, folder in ipairs(folders()) do
    local path = folder .. "/" .. name
    if perch.system.kind(path) then
      return path
    end
  end
  return nil, ("the outside data '%s' is absent: %s"):format(name, ADVICE)
end

---The default of a recipe's parameter: where a set is, or where it belongs if it is absent.
---@param name string
---@return string path
function data.path(name)
  local path = data.find(name)
  if not path then
    path = folders()[1] .. "/" .. name
    absent[path] = name
  end
  return path
end

---As `run:input`, but an absent set stops the recipe with directions. Call it before any long work.
---@param run perch.Run
---@param path string the value of a parameter whose default came from `data.path`
---@return string path
function data.input(run, path)
  if absent[path] then
    error(select(2, data.find(absent[path])), 0)
  end
  return run:input(path)
end

---As `data.input`, for a recipe that can go on with a substitute. The terminal and the report then say so.
---@param run perch.Run
---@param path string
---@param substitute string what the recipe uses instead, such as "the five levels in models/zelda"
---@return string? path nil if the set is absent
function data.optional_input(run, path, substitute)
  local name = absent[path]
  if not name then
    return run:input(path)
  end
  local warning = "the outside data '%s' is absent, so this run uses %s, and its figures are not the "
    .. "published ones; %s"
  perch.progress.warn(warning:format(name, substitute, ADVICE))
  run:table("Absent outside data", { columns = { "set", "used instead" }, rows = { { name, substitute } } })
  return nil
end

---The Science Birds levels of a set. If it is absent, the builder makes as many as asked for in their place.
---@param run perch.Run
---@param path string
---@param count integer
---@return perch.Level[]
function data.levels(run, path, count)
  local found = data.optional_input(run, path, ("%d levels from Perch's builder"):format(count))
  if found then
    return (assert(perch.files.load_levels(found)))
  end
  -- Recipes give `run.seed` to the builder too, and must not be compared with the very same levels.
  return (assert(perch.builder.build_all(count, { seed = ~run.seed })))
end

return data
