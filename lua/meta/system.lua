---@meta perch.system

---Files, time and threads.
---@class perch.system
---@field version string Perch's version
---@field instructions string those that the networks use on this processor, such as "AVX2"
---@field home string the folder that holds the shipped `models`, `scripts` and `recipes`
local system = {}

---Gets or sets how many threads the engine uses. Results never depend on it.
---@param count? integer 0 means one a core, which is the default
---@return integer
function system.jobs(count) end

---Seconds on a clock that never steps back.
---@return number
function system.clock() end

---Whether a standard stream is a terminal.
---@param stream "stdin"|"stdout"|"stderr"
---@return boolean
function system.is_terminal(stream) end

---What a path names.
---@param path string
---@return "file"|"folder"|nil kind
---@return string? message
function system.kind(path) end

---The names in a folder, in no order.
---@param path string
---@return string[]? names
---@return string? message
function system.list(path) end

---Makes a folder and any missing parents.
---@param path string
---@return true? made
---@return string? message
function system.make_folder(path) end

---Reads text however it was saved (byte-order mark, UTF-16, Windows-1252, CRLF or CR) as UTF-8 with LF.
---@param path string
---@return string? text
---@return string? message
function system.read_text(path) end

---Writes a whole file, so that a crash or a full disk leaves the old one intact.
---@param path string
---@param bytes string|string[] the strings of a list follow one another
---@return true? written
---@return string? message
function system.write(path, bytes) end

return system
