local identity = require "perch.core.identity"
local level = require "perch.level"
local options = require "perch.internal.options"
local ordered = require "perch.internal.ordered"
local progress = require "perch.progress"
local system = require "perch.system"

---Folders of levels and results.
---@class perch.files
local files = {}

---@param folder string
---@param name string
---@return string
local function join(folder, name)
  return (folder:gsub("/+$", "")) .. "/" .. name
end

---Sorts names so that 2.xml comes before 10.xml.
---@param names string[]
---@return string[]
local function sort_naturally(names)
  local keys = {}
  for _, name in ipairs(names) do
    keys[name] = name:gsub("%d+", function(digits)
      return ("0"):rep(20 - #digits) .. digits
    end)
  end
  table.sort(names, function(a, b)
    return ordered.is_before(keys[a], keys[b]) or keys[a] == keys[b] and ordered.is_before(a, b)
  end)
  return names
end

---Replaces each folder among the paths with its files of one kind, in natural order. Other paths stay.
---@param paths string|string[]
---@param extension? string with or without its dot; "xml" by default
---@return string[]? paths nil if a folder cannot be read or holds no such file
---@return string? message
function files.expand(paths, extension)
  local ending, found = "." .. (extension or "xml"):gsub("^%.", ""):lower(), {}
  for _, path in ipairs(type(paths) == "table" and paths or { paths }) do
    if system.kind(path) == "folder" then
      local before, names, message = #found, system.list(path)
      for _, name in ipairs(sort_naturally(names or {})) do
        local file = join(path, name)
        local is_wanted = name:sub(-#ending):lower() == ending and name:sub(1, 1) ~= "."
        if is_wanted and system.kind(file) ~= "folder" then
          found[#found + 1] = file
        end
      end
      if #found == before then
        return nil, message or ("%s: the folder holds no %s files"):format(path, ending)
      end
    else
      found[#found + 1] = path
    end
  end
  return found
end

---Reads levels from files and folders, and prints their warnings. One unreadable file fails them all.
---@param paths string|string[]
---@return perch.Level[]? levels
---@return string[]|string paths the file of each level, or the message
function files.load_levels(paths)
  local found, message = files.expand(paths, "xml")
  if not found then
    return nil, message
  end
  local levels = {}
  for index, path in ipairs(found) do
    levels[index], message = level.load(path)
    if not levels[index] then
      return nil, message
    end
    for _, warning in ipairs(levels[index]:warnings()) do
      progress.warn(warning)
    end
  end
  return levels, found
end

---The path itself if it exists, or else the shipped file of that name, as in "scripts/objectives/pigs.lua".
---@param path string
---@return string path unchanged if there is neither
function files.find(path)
  local shipped = join(system.home, path)
  return not system.kind(path) and system.kind(shipped) and shipped or path
end

local LEVEL_FILES = { "^level%-%d+%.xml$", "^level%-%d+%.txt$", "^level%-%d+%.png$", "^level%-%d+%.shots.*$" }
local RUN_FILES = {
  "^recipe%.lua$",
  "^report%.html$",
  "^figures%.csv$",
  "^levels%.csv$",
  "^log%-.*%.csv$",
  "^table%-.*%.csv$",
  "^culprit%.xml$",
  "^checkpoints$",
  "^seed%-%-?%d+$",
  "%.%d+%.tmp$",
}

---@param name string
---@param patterns string[]
---@return boolean
local function matches(name, patterns)
  for _, pattern in ipairs(patterns) do
    if name:find(pattern) then
      return true
    end
  end
  return false
end

---The names of what Perch wrote in a folder. A run's record comes last, since it vouches for the others.
---@param folder string
---@param extension? string of the game's level files
---@return string[]
local function results_in(folder, extension)
  local is_run, results, has_wins = system.kind(join(folder, "run.json")), {}, false
  for _, name in ipairs(sort_naturally(system.list(folder) or {})) do
    local is_checkpoint = name:find "%.checkpoint$" or name:find "%.checkpoint%.%d+%.tmp$"
    local is_level = matches(name, LEVEL_FILES) or extension and name:match "^level%-%d+%.(.*)$" == extension
    has_wins = has_wins or is_level and name:find "%.shots" ~= nil
    local is_replays = has_wins and name == "report.html"
    if is_checkpoint or is_level or is_replays or is_run and matches(name, RUN_FILES) then
      results[#results + 1] = name
    end
  end
  if is_run then
    results[#results + 1] = "run.json"
  end
  return results
end

---@param folder string
---@param extension? string
---@return true? removed
---@return string? message
local function remove_results(folder, extension)
  for _, name in ipairs(results_in(folder, extension)) do
    local path = join(folder, name)
    local removed, message
    if system.kind(path) == "folder" then
      removed, message = remove_results(path, extension)
      os.remove(path) -- it stays if it holds anything else
    else
      removed, message = os.remove(path)
    end
    if not removed then
      return nil, message
    end
  end
  return true
end

---@param folder string
---@param extension? string
---@param inputs table<string, string> paths by their files' identities
---@return string? path of an input that is among the folder's results
local function find_input(folder, extension, inputs)
  for _, name in ipairs(results_in(folder, extension)) do
    local path = join(folder, name)
    local input = inputs[identity.of(path) or ""]
      or system.kind(path) == "folder" and find_input(path, extension, inputs)
    if input then
      return input
    end
  end
end

---@class perch.PrepareOptions
---@field force? boolean remove earlier results, and leave other files alone; false
---@field inputs? string[] files that must survive: a folder that has one among its results is refused
---@field extension? string of level files, beside "xml" and "txt"
local PREPARE_RULES = {
  force = { "boolean", default = false },
  inputs = { "table", default = {} },
  extension = { "string" },
}

---Makes a folder ready for results. It refuses one that holds earlier results, unless it is forced.
---@param folder string
---@param settings? perch.PrepareOptions
---@return true? ready
---@return string? message
function files.prepare(folder, settings)
  settings = options.resolve(settings, PREPARE_RULES)
  local made, message = system.make_folder(folder)
  if not made then
    return nil, message
  end
  local inputs = {}
  for _, path in ipairs(settings.inputs) do
    inputs[identity.of(path) or path] = path
  end
  local input = find_input(folder, settings.extension, inputs)
  if input then
    return nil, ("%s is an input, and the results would replace it; use another folder"):format(input)
  elseif settings.force then
    return remove_results(folder, settings.extension)
  end
  local earlier = results_in(folder, settings.extension)[1]
  if earlier then
    return nil, ("%s holds earlier results (%s); use another folder or --force"):format(folder, earlier)
  end
  return true
end

---@class perch.SaveOptions
---@field first? integer the first number; the game's, or else 4
---@field game? perch.GameInterface saves them, under its extension; by default each level saves itself
local SAVE_RULES = { first = { "integer", min = 0 }, game = { "table" } }

---Saves levels as level-04.xml, level-05.xml and so on, as the competition numbers them.
---Tile levels end in .txt.
---@param levels perch.Level[]|any[]
---@param folder string made if need be
---@param settings? perch.SaveOptions
---@return string[]? paths
---@return string? message
function files.save_levels(levels, folder, settings)
  settings = options.resolve(settings, SAVE_RULES)
  local game, paths = settings.game, {}
  local first = settings.first or game and game.first_number or 4
  local saved, message = system.make_folder(folder)
  for index, each in ipairs(levels) do
    if not saved then
      break
    end
    local stem = join(folder, ("level-%02d."):format(first + index - 1))
    if game then
      paths[index] = stem .. game.extension
      saved, message = game:save(each, paths[index])
      saved = saved or not message -- a game's own `save` may return nothing
    else
      paths[index] = stem .. ((getmetatable(each) or {}).__name == "perch.TileLevel" and "txt" or "xml")
      saved, message = each:save(paths[index])
    end
  end
  if not saved then
    return nil, message
  end
  return paths
end

return files
