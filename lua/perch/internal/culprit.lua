---Keeps the level on which a fitness script failed, for a retry.
local culprit = {}

local run_folder

---Until the result is closed, culprits go to this folder and not among the temporary files.
---@param folder string
---@return table scope for a `<close>` variable
function culprit.keep_in(folder)
  local outer = run_folder
  run_folder = folder
  return setmetatable({}, {
    __close = function()
      run_folder = outer
    end,
  })
end

---@param item any
---@return string? path nil if it is not a level, or could not be saved
function culprit.save(item)
  if (getmetatable(item) or {}).__name ~= "perch.Level" then
    return nil
  end
  local path = run_folder and run_folder .. "/culprit.xml"
  if not path then
    local reserved = os.tmpname()
    os.remove(reserved)
    path = reserved .. "-culprit.xml"
  end
  local is_open, saved = pcall(item.save, item, path)
  return is_open and saved and path or nil
end

return culprit
