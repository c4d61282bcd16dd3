local options = require "perch.internal.options"
local system = require "perch.system"

---Progress and warnings on standard error: a bar on a terminal, and a line now and then elsewhere.
---@class perch.progress
local progress = {}

---A task in progress. Held in a `<close>` variable, it leaves the terminal tidy after an error.
---@class perch.Progress
local Progress = {}
local metatable = { __name = "perch.Progress", __index = Progress }

local BAR_WIDTH, LINE_WIDTH = 20, 77 -- the ^C that a terminal echoes must not wrap the line
local SECONDS_BETWEEN_BARS, SECONDS_BETWEEN_LINES = 0.1, 5
local ERASE = "\r\27[K"

local listener, bar_shown = nil, false

---@class perch.ProgressEvent
---@field label string
---@field done number
---@field total? number
---@field text? string
---@field seconds_left? number
---@field finished boolean

---Sends all progress of this Lua state to a function instead of standard error, or, given nil, back.
---@param receiver? fun(event: perch.ProgressEvent)
---@return function? previous
function progress.listen(receiver)
  local previous = listener
  listener = receiver
  return previous
end

---Erases the bar, if one is shown, so that other output starts on a clean line.
function progress.clear()
  if bar_shown then
    io.stderr:write(ERASE)
    bar_shown = false
  end
end

---Prints a warning without spoiling the bar.
---@param message string
function progress.warn(message)
  progress.clear()
  io.stderr:write("warning: ", message, "\n")
end

---@param seconds number
---@return string
local function duration(seconds)
  local whole = math.floor(math.min(seconds, 1e9) + 0.5)
  if whole >= 3600 then
    return ("%dh %02dm"):format(whole // 3600, whole % 3600 // 60)
  end
  return whole >= 60 and ("%dm %02ds"):format(whole // 60, whole % 60) or whole .. "s"
end

---@param event perch.ProgressEvent
---@param elapsed number
---@param with_bar boolean
---@return string
local function describe(event, elapsed, with_bar)
  local parts = { event.label }
  if with_bar and event.total and event.total > 0 then
    local filled = math.floor(BAR_WIDTH * math.max(0, math.min(event.done / event.total, 1)))
    parts[2] = "[" .. ("#"):rep(filled) .. ("."):rep(BAR_WIDTH - filled) .. "]"
  end
  if event.total then
    parts[#parts + 1] = event.done .. "/" .. event.total
  else
    parts[#parts + 1] = tostring(event.done)
  end
  if event.finished then
    parts[#parts + 1] = "in " .. duration(elapsed)
  elseif event.seconds_left then
    parts[#parts + 1] = duration(event.seconds_left) .. " left"
  end
  parts[#parts + 1] = event.text
  return table.concat(parts, "  ")
end

---@param task perch.Progress
local function show(task)
  local now, event = system.clock(), task.event
  local due = now - task.shown_at >= (task.terminal and SECONDS_BETWEEN_BARS or SECONDS_BETWEEN_LINES)
  if listener then
    listener(event)
  elseif not task.quiet and (due or event.finished and task.shown_at > task.started_at) then
    task.shown_at = now
    progress.clear()
    bar_shown = task.terminal and not event.finished
    local line = describe(event, now - task.started_at, bar_shown)
    io.stderr:write(bar_shown and line:sub(1, LINE_WIDTH) or line .. "\n")
  end
end

---@class perch.ProgressOptions
---@field label? string what is being done; "working" by default
---@field total? number how much there is to do; without it there is no estimate of the time left
---@field quiet? boolean print nothing; a listener is still told

local RULES = {
  label = { "string", default = "working" },
  total = { "number", min = 0 },
  quiet = { "boolean", default = false },
}

---Starts a task. One that ends quickly prints nothing.
---@param settings? perch.ProgressOptions
---@return perch.Progress
function progress.new(settings)
  local task = options.resolve(settings, RULES)
  task.terminal = system.is_terminal "stderr" and os.getenv "TERM" ~= "dumb"
  task.started_at = system.clock()
  task.shown_at = task.started_at
  task.event = { label = task.label, total = task.total, done = 0, finished = false }
  return setmetatable(task, metatable)
end

---Says how much is done.
---@param done number
---@param text? string such as the loss so far
function Progress:update(done, text)
  if type(done) ~= "number" or done ~= done then
    error("expected how much is done as a number, not " .. tostring(done), 2)
  end
  -- The rate counts from the first update, since a resumed task does not start at 0.
  local now = system.clock()
  self.first = self.first or { done = done, time = now }
  local event = { label = self.label, total = self.total, done = done, text = text, finished = false }
  if self.total and done > self.first.done then
    event.seconds_left = math.max(0, self.total - done) * (now - self.first.time) / (done - self.first.done)
  end
  self.event = event
  show(self)
end

---Ends the task.
---@param text? string replaces the last update's text
function Progress:finish(text)
  local last = self.event
  if not last.finished then
    self.event =
      { label = last.label, total = last.total, done = last.done, text = text or last.text, finished = true }
    show(self)
  end
end

metatable.__close = progress.clear

return progress
