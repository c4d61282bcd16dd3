---Warns of a `--set` that no script reads, which is usually a typing mistake.
local files = require "perch.files"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local progress = require "perch.progress"
local script = require "perch.internal.script"

---From the text, since a script may read a parameter only for some levels.
---@param source string
---@param names table<string, true> gets those that it reads
local function add_named(source, names)
  local code = source:gsub("%-%-%[(=*)%[.-%]%1%]", ""):gsub("%-%-[^\n]*", "")
  local variable = code:match "([%a_][%w_]*)%s*=%s*%.%.%."
  local holders = { "%(%.%.%.%)", variable and "%f[%w_]" .. variable }
  if variable and select(2, code:gsub(holders[2] .. "%f[^%w_.]", "")) > 1 then
    holders = { "" } -- it is passed on, so any field may be one of them
  end
  for _, holder in ipairs(holders) do
    for _, access in ipairs { "%.([%a_][%w_]*)", "%[?%s*[\"']([^\"'\n]+)[\"']" } do
      for name in code:gmatch(holder .. access) do
        names[name] = true
      end
    end
  end
end

---From a trial, since a script may hand its parameters to a module.
---@param source string
---@param path string
---@param parameters table
---@param names table<string, true> gets those that it reads as it loads
local function add_tried(source, path, parameters, names)
  local spy = setmetatable({}, {
    __index = function(_, name)
      names[name] = true
      return parameters[name]
    end,
    __pairs = function()
      for name in pairs(parameters) do
        names[name] = true
      end
      return next, parameters
    end,
  })
  local environment = script.environment(_G)
  environment.perch, environment.pairs, environment.print = require "perch", pairs, function() end
  pcall(assert(script.compile(source, path, environment)), spy)
end

---@param parameters table<string, any>
---@param paths string[] scripts that have loaded
return function(parameters, paths)
  local names, sources = {}, {}
  for index, path in ipairs(paths) do
    sources[index] = assert(script.read(files.find(path)))
    add_named(sources[index], names)
  end
  local is_tried = false
  for name in ordered.pairs(parameters) do
    for index = 1, (names[name] or is_tried) and 0 or #paths do
      add_tried(sources[index], paths[index], parameters, names)
      is_tried = true
    end
    if not names[name] then
      local nearest = options.nearest(name, names)
      local hint = nearest and ("; did you mean '%s'?"):format(nearest) or "; they take no parameters"
      progress.warn(("no script reads --set %s%s"):format(name, hint))
    end
  end
end
