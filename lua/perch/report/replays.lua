---Simulates a level and its shots for the report's page. It is a function of plain data, so that workers can
---run it. A film is JSON text, which the page reads only when it is shown.
local physics = require "perch.physics"
local play = require "perch.play"

local FRAME_SECONDS = 0.04

---Poses are whole hundredths of a unit and whole degrees, which keeps replays small.
---@param pose perch.Pose
---@return string
local function written(pose)
  return ("%d,%d,%d"):format((pose.x * 100 + 0.5) // 1, (pose.y * 100 + 0.5) // 1, (pose.rotation + 0.5) // 1)
end

---@param pose perch.Pose|false
---@param before perch.Pose|false|nil
---@return boolean
local function is_unmoved(pose, before)
  if not (pose and before) then
    return pose == before
  end
  return pose.x == before.x and pose.y == before.y and pose.rotation == before.rotation
end

---A frame is [milliseconds, moves, birds, shot]. A move is [piece, x, y, rotation], or [piece] if it goes.
---@param frames perch.Frame[]
---@return string
local function film_of(frames)
  local film, shown, before = {}, {}, {}
  for number, frame in ipairs(frames) do
    local moves, birds = {}, {}
    for index, pose in ipairs(frame.pieces) do
      local now = is_unmoved(pose, before[index]) and shown[index] or pose and "," .. written(pose) or ""
      if now ~= shown[index] then
        moves[#moves + 1], shown[index] = ("[%d%s]"):format(index - 1, now), now
      end
    end
    for index, bird in ipairs(frame.birds) do
      birds[index] = ('["%s",%s]'):format(bird.type, written(bird))
    end
    before = frame.pieces
    local milliseconds = (frame.time * 1000 + 0.5) // 1
    film[number] = ("[%d,[%s],[%s],%d]")
      :format(milliseconds, table.concat(moves, ","), table.concat(birds, ","), frame.shot or 0)
  end
  return "[" .. table.concat(film, ",") .. "]"
end

---@param item { level: perch.Level, rules?: perch.Rules }
---@return table replay
---@return boolean stable
local function settling_of(item)
  local settled, message = physics.settle(item.level, { record = FRAME_SECONDS, rules = item.rules })
  if not settled then
    return { outcome = message }, false
  end
  local outcome = settled.stable and "It stands." or "It falls."
  return { film = film_of(settled.frames), outcome = outcome }, settled.stable
end

---@param level perch.Level
---@param shots { list: perch.Shot[], reserve?: perch.Shot[], rules?: perch.Rules }
---@return table replay
local function shots_of(level, shots)
  local settings = { record = FRAME_SECONDS, rules = shots.rules, reserve = shots.reserve }
  local ran, played, message = pcall(play.replay, level, shots.list, settings)
  if not ran or not played then
    return { outcome = message or played }
  end
  local outcome = played.solved and "The shots win." or "The shots do not win."
  return { film = film_of(played.frames), outcome = outcome }
end

---@param item { level: perch.Level, rules?: perch.Rules, shots?: table }
---@return { settling: table, stable: boolean, shots?: table }
return function(item)
  local replays = {}
  replays.settling, replays.stable = settling_of(item)
  if item.shots then
    replays.shots = shots_of(item.level, item.shots)
  end
  return replays
end
