---Checks annotations against the code that they describe.
local annotations = require "perch.internal.reference.annotations"

local strict = {}

local BUILT_IN = "any boolean false file* fun function integer lightuserdata nil number self string table"
  .. " thread true unknown userdata"

---@param entry perch.Entry
---@return string? fault
local function check_parameters(entry)
  local documented = {}
  for index, param in ipairs(entry.params) do
    documented[index] = param.name
  end
  local said, real = table.concat(documented, ", "), table.concat(entry.arguments, ", ")
  local is_unused_self = real == "_" .. (said == "" and "" or ", " .. said)
  local is_method = entry.name:find ":" and said:gsub("^self,? ?", "") == real
  if said ~= real and not is_unused_self and not is_method then
    return ("%s takes (%s), but its ---@param lines say (%s)"):format(entry.name, real, said)
  end
end

---The end of the comment or string that starts at a place in the source, if one does.
---@param source string
---@param at integer
---@return integer? last
local function end_of_text(source, at)
  local equals = source:match("^%-?%-?%[(=*)%[", at)
  if equals then
    return select(2, source:find("]" .. equals .. "]", at, true))
  end
  local quote = source:match("^[\"']", at)
  if not quote then
    return select(2, source:find("^%-%-[^\n]*", at))
  end
  repeat
    at = source:find("[\\" .. quote .. "]", at + 1) or #source
    local is_escape = source:sub(at, at) == "\\"
    at = is_escape and at + 1 or at
  until not is_escape
  return at
end

---The source with every comment blanked and every string made a 0, on the same lines.
---@param source string
---@return string
local function bare_code(source)
  local parts, at = {}, 1
  while at <= #source do
    local last = end_of_text(source, at)
    if last then
      parts[#parts + 1] = (source:find("^%-%-", at) and " " or " 0") .. source:sub(at, last):gsub("[^\n]", "")
    else
      last = (source:find("[-\"'[]", at + 1) or #source + 1) - 1
      parts[#parts + 1] = source:sub(at, last)
    end
    at = last + 1
  end
  return table.concat(parts)
end

local OPENS = { ["function"] = true, ["if"] = true, ["do"] = true, ["repeat"] = true }
local CLOSES = { ["end"] = true, ["until"] = true }
local ENDS_STATEMENT = { ["end"] = true, ["until"] = true, ["else"] = true, ["elseif"] = true }

---For the first function to start on each line: whether it returns a value.
---@param source string
---@return table<integer, { returns?: true }>
local function find_returns(source)
  local code, by_line, blocks, line = bare_code(source), {}, { {} }, 1
  for gap, word, after in code:gmatch "([^%w_]*)([%w_]+)()" do
    line = line + select(2, gap:gsub("\n", ""))
    if OPENS[word] then
      blocks[#blocks + 1] = word == "function" and {} or blocks[#blocks]
      by_line[line] = by_line[line] or word == "function" and blocks[#blocks] or nil
    elseif CLOSES[word] and #blocks > 1 then
      blocks[#blocks] = nil
    elseif word == "return" and not ENDS_STATEMENT[code:match("^[%s;]*([%w_]*)", after)] then
      blocks[#blocks].returns = true
    end
  end
  return by_line
end

---@param entry perch.Entry
---@param body { returns?: true }
---@return string? fault
local function check_returns(entry, body)
  if body.returns and #entry.returns == 0 then
    return entry.name .. " returns a value, but has no ---@return line"
  elseif not body.returns and #entry.returns > 0 then
    return entry.name .. " has a ---@return line, but returns nothing"
  end
end

---@param files perch.SourceFile[]
---@param report fun(entry: perch.Entry, fault: string)
---@return table<string, any> types
local function collect_types(files, report)
  local known = {}
  for name in BUILT_IN:gmatch "%S+" do
    known[name] = { path = "Lua" }
  end
  for _, file in ipairs(files) do
    for _, entry in ipairs(file.entries) do
      if entry.kind == "class" or entry.kind == "alias" then
        if known[entry.name] then
          report(entry, ("%s is already declared in %s"):format(entry.name, known[entry.name].path))
        end
        known[entry.name] = entry
      end
    end
  end
  return known
end

---Every named function's parameters and results match its annotation, and every type is declared, once.
---@param files perch.SourceFile[]
---@return string[] faults each as "file:line: what"
function strict.check(files)
  local faults = {}
  ---@param entry perch.Entry
  ---@param fault string?
  local function report(entry, fault)
    if fault then
      faults[#faults + 1] = ("%s:%d: %s"):format(entry.path, entry.line, fault)
    end
  end
  local known = collect_types(files, report)
  for _, file in ipairs(files) do
    local bodies = not file.source:find "^%-%-%-@meta" and find_returns(file.source) or {}
    for _, entry in ipairs(file.entries) do
      report(entry, entry.arguments and check_parameters(entry))
      report(entry, entry.arguments and bodies[entry.line] and check_returns(entry, bodies[entry.line]))
      for _, expression in ipairs(entry.types) do
        report(entry, expression == "" and "an annotation has no type" or nil)
        for _, name in ipairs(annotations.type_names(expression)) do
          report(entry, not (known[name] or entry.generics[name]) and "unknown type " .. name or nil)
        end
      end
    end
  end
  return faults
end

return strict
