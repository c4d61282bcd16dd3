---The reference as Markdown pages.
local catalogue = require "perch.internal.reference.catalogue"

local pages = {}

local NOTICE = "<!-- Made from the annotations in lua/ by `build/perch run scripts/dev/reference.lua`. -->"

---@param text string
---@return string
local function cell(text)
  return (text:gsub("|", "\\|"))
end

---A type expression as code, which links to the first of Perch's types in it.
---@param expression string
---@return string
local function type_cell(expression)
  local code, name = "`" .. cell(expression) .. "`", expression:match "perch%.[%w_.]+"
  local target = catalogue.load().by_name[name]
  if not (target and target.module) then
    return code
  end
  return ("[%s](%s.md#%s)"):format(code, target.module.name, name:lower():gsub("%.", ""))
end

---@param out string[] paragraphs
---@param heading string
---@param slots perch.Slot[]
local function add_table(out, heading, slots)
  local rows = { ("| %s | Type | |"):format(heading), "|---|---|---|" }
  for _, slot in ipairs(slots) do
    local name = slot.name and ("`%s%s`"):format(slot.name, slot.optional and "?" or "") or ""
    rows[#rows + 1] = ("| %s | %s | %s |"):format(name, type_cell(slot.type), cell(slot.text))
  end
  if #slots > 0 then
    out[#out + 1] = table.concat(rows, "\n")
  end
end

---@param out string[]
---@param heading string
---@param text string
local function add_section(out, heading, text)
  out[#out + 1] = heading
  if text ~= "" then
    out[#out + 1] = text
  end
end

---@param out string[]
---@param functions perch.Entry[]
local function add_functions(out, functions)
  for _, entry in ipairs(functions) do
    add_section(out, "### " .. catalogue.signature(entry), entry.text)
    add_table(out, "Parameter", entry.params)
    add_table(out, "Returns", entry.returns)
  end
end

---@param module perch.ModuleEntry
---@return string
local function module_page(module)
  local out = { NOTICE }
  add_section(out, "# perch." .. module.name, module.text)
  add_table(out, "Field", module.fields)
  if #module.functions > 0 then
    out[#out + 1] = "## Functions"
  end
  add_functions(out, module.functions)
  for _, entry in ipairs(module.types) do
    add_section(out, "## " .. entry.name, entry.text)
    if entry.parent then
      local lead = entry.kind == "alias" and "Stands for " or "Has everything of "
      out[#out + 1] = lead .. type_cell(entry.parent):gsub("\\|", "|") .. "."
    end
    add_table(out, entry.kind == "alias" and "One of" or "Field", entry.fields)
    add_functions(out, entry.methods)
  end
  return table.concat(out, "\n\n") .. "\n"
end

local INTRODUCTION = [[
# Reference

Each module is a field of `require "perch"`, and also loads alone as `perch.NAME`. A `?` marks what may be
left out. Every object that is written in C also has `close()`, which frees it at once, as a `<close>`
variable does. At the prompt, `help(x)` shows the same entries.

| Module | |
|---|---|]]

---@return table<string, string> pages by the name of their file
function pages.render()
  local files, index = {}, { NOTICE, "", INTRODUCTION }
  for _, module in ipairs(catalogue.load().modules) do
    files[module.name .. ".md"] = module_page(module)
    local summary = cell(catalogue.summary(module.text))
    index[#index + 1] = ("| [%s](%s.md) | %s |"):format(module.name, module.name, summary)
  end
  files["README.md"] = table.concat(index, "\n") .. "\n"
  return files
end

return pages
