---Checkpoint files: a line with the format's version and a checksum, then one serialised value.
local digest = require "perch.core.digest"
local serial = require "perch.internal.serial"
local system = require "perch.system"

local checkpoint = {}

local FORMAT = 1

---Raises an error if the file cannot be written; the earlier checkpoint then stands.
---@param path string
---@param value any
function checkpoint.save(path, value)
  local parts = serial.pack_parts(value)
  table.insert(parts, 1, ("perch checkpoint %d %s\n"):format(FORMAT, digest.sha256(parts)))
  assert(system.write(path, parts))
end

---Gives nil if there is no such file, and raises an error for a damaged or newer one.
---@param path string
---@return any
function checkpoint.load(path)
  if not system.kind(path) then
    return nil
  end
  local file <close> = assert(io.open(path, "rb"))
  local format, checksum = (file:read "l" or ""):match "^perch checkpoint (%d+) ?(.*)$"
  if format and tonumber(format) > FORMAT then
    error(("%s: checkpoint format %s is newer than this Perch reads (%d)"):format(path, format, FORMAT), 0)
  end
  local bytes = file:read "a"
  if not format or digest.sha256(bytes) ~= checksum then
    error(path .. ": the checkpoint is damaged; delete it and resume, to repeat that stage", 0)
  end
  local unpacked, value = pcall(serial.unpack, bytes)
  if not unpacked then
    error(("%s: %s"):format(path, value), 0)
  end
  return value
end

return checkpoint
