---Says where a text stops being JSON, and what was expected there. cJSON only says that it failed.
local json_fault = {}

local DEEPEST = 1000 -- cJSON's limit
local LONGEST_QUOTED = 20
local WORDS = { ["true"] = true, ["false"] = true, null = true }

-- Each `skip_` function takes the text and a place in it, and gives the place after what it skipped.

---@param at integer
---@param expected string
local function fail(at, expected)
  error({ at = at, expected = expected }, 0)
end

---@param source string
---@param at integer
---@return integer
local function skip_space(source, at)
  return source:match("^[ \t\r\n]*()", at)
end

---@param source string
---@param at integer of the backslash
---@return integer
local function skip_escape(source, at)
  if source:find('^\\["\\/bfnrt]', at) then
    return at + 2
  elseif not source:find("^\\u%x%x%x%x", at) then
    fail(at, [[an escape such as \\, \n or \u00e9]])
  elseif source:find("^\\u[dD][89abAB]%x%x\\u[dD][c-fC-F]%x%x", at) then
    return at + 12
  elseif source:find("^\\u[dD][89a-fA-F]", at) then
    fail(at, "both halves of a surrogate pair")
  end
  return at + 6
end

---@param source string
---@param at integer of the opening quote
---@return integer
local function skip_string(source, at)
  at = at + 1
  while true do
    at = source:find('["\\\n\0]', at) or #source + 1
    local character = source:sub(at, at)
    if character == '"' then
      return at + 1
    elseif character ~= "\\" then
      fail(at, "a closing quote")
    end
    at = skip_escape(source, at)
  end
end

---@param source string
---@param at integer
---@return integer
local function skip_digits(source, at)
  return source:match("^%d+()", at) or fail(at, "a digit")
end

---@param source string
---@param at integer
---@return integer
local function skip_number(source, at)
  at = skip_digits(source, source:match("^%-?()", at))
  for _, lead in ipairs { "^%.()", "^[eE][+-]?()" } do
    local digits = source:match(lead, at)
    if digits then
      at = skip_digits(source, digits)
    end
  end
  return at
end

---@param source string
---@param at integer
---@return integer
local function skip_key(source, at)
  at = skip_space(source, at)
  if source:sub(at, at) ~= '"' then
    fail(at, "a name in double quotes")
  end
  at = skip_space(source, skip_string(source, at))
  return source:match("^:()", at) or fail(at, "':'")
end

local skip_value

---@param source string
---@param at integer of the opening bracket
---@param closing "]"|"}"
---@param depth integer
---@return integer
local function skip_container(source, at, closing, depth)
  if depth > DEEPEST then
    fail(at, ("at most %d levels of nesting"):format(DEEPEST))
  end
  at = skip_space(source, at + 1)
  if source:sub(at, at) == closing then
    return at + 1
  end
  while true do
    if closing == "}" then
      at = skip_key(source, at)
    end
    at = skip_space(source, skip_value(source, at, depth))
    if source:sub(at, at) == closing then
      return at + 1
    end
    at = source:match("^,()", at) or fail(at, ("',' or '%s'"):format(closing))
  end
end

---@param source string
---@param at integer
---@param depth integer of the container that holds it
---@return integer
function skip_value(source, at, depth)
  at = skip_space(source, at)
  local first = source:sub(at, at)
  if first == "[" then
    return skip_container(source, at, "]", depth + 1)
  elseif first == "{" then
    return skip_container(source, at, "}", depth + 1)
  elseif first == '"' then
    return skip_string(source, at)
  elseif first:find "[-%d]" then
    return skip_number(source, at)
  end
  local word, after = source:match("^(%w*)()", at)
  return WORDS[word] and after or fail(at, "a value")
end

---@param source string
---@param start integer
local function skip_document(source, start)
  local at = skip_space(source, skip_value(source, start, 0))
  if at <= #source then
    fail(at, "the end of the text")
  end
end

---@param source string
---@param at integer
---@return string
local function describe_found(source, at)
  local byte = source:byte(at)
  if not byte then
    return "the end of the text"
  elseif source:find("^[\r\n]", at) then
    return "the end of the line"
  elseif byte < 32 or not utf8.len(source, at, at) then
    return ("the byte 0x%02X"):format(byte)
  end
  local found = source:match("^\\?[A-Za-z0-9_]+", at) or utf8.char(utf8.codepoint(source, at))
  return found == "'" and "a single quote" or "'" .. found:sub(1, LONGEST_QUOTED) .. "'"
end

---The message for a text that cJSON refused. Columns count characters, from 1.
---@param source string
---@param name string stands for the file
---@param stopped integer where cJSON stopped; it is used if only a limit of cJSON's was passed
---@return string
function json_fault.describe(source, name, stopped)
  local start = source:match "^\u{FEFF}()" or 1
  local is_json, fault = pcall(skip_document, source, start)
  if is_json then
    fault = { at = stopped, expected = "a shorter or simpler value" }
  elseif type(fault) ~= "table" then
    error(fault, 0)
  end
  local before = source:sub(start, fault.at - 1)
  local _, breaks = before:gsub("\n", "")
  local _, characters = before:sub(before:match "^.*\n()" or 1):gsub("[^\x80-\xBF]", "")
  local message = "%s:%d: not valid JSON at column %d: expected %s, but found %s"
  return message:format(name, breaks + 1, characters + 1, fault.expected, describe_found(source, fault.at))
end

return json_fault
