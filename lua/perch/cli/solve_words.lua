---Shots and outcomes as people type and read them.
local plural = require("perch.cli.shared").plural
local session = require "perch.play.session"

local words = {}

---@param text string such as "35,0.9,1.2"
---@return perch.Shot? shot
---@return string? fault
function words.read_shot(text)
  local numbers = {}
  for word in (text .. ","):gmatch "([^,]*)," do
    if not tonumber(word) or #numbers == 3 then
      return nil, ("a shot is ANGLE[,PULL[,TAP]], such as 35,0.9,1.2; not '%s'"):format(text)
    end
    numbers[#numbers + 1] = tonumber(word)
  end
  local shot, fault = session.check_shot { angle = numbers[1], pull = numbers[2], tap = numbers[3] }
  return shot, fault and ("the shot '%s': %s"):format(text, fault)
end

---@param shot perch.Shot
---@return string
local function describe_shot(shot)
  local tap = shot.tap and (", tap at %.3f s"):format(shot.tap) or ""
  return ("\n  angle %.3f, pull %.3f%s"):format(shot.angle, shot.pull, tap)
end

---@param level perch.Level
---@param outcome perch.Outcome
---@param win_share? number
---@return string
function words.describe(level, outcome, win_share)
  local birds = plural(outcome.birds_used + outcome.birds_left, "bird")
  local parts = {
    ("%s with %d of %s"):format(outcome.solved and "won" or "not solved", outcome.birds_used, birds),
    outcome.solved and "; " or ("; %s and "):format(plural(outcome.pigs_left, "pig")),
    plural(outcome.blocks_left, "block") .. " left",
  }
  if level:count { kind = "pig" } == 0 then
    parts[#parts + 1] = "; it has no pig, so it can never be won"
  elseif outcome.pigs_left == 0 and not outcome.solved then
    parts[#parts + 1] = "; a pig falls for ever where there is no ground, and never dies"
  elseif outcome.solved and outcome.birds_used == 0 then
    parts[#parts + 1] = "; no pig outlasts settling"
  elseif outcome.solved and outcome.steady == false then
    parts[#parts + 1] = "; a slightly different world can lose it"
  end
  if win_share then
    parts[#parts + 1] = ("; %.0f%% of noisy plays win"):format(100 * win_share)
  end
  for _, shot in ipairs(outcome.shots) do
    parts[#parts + 1] = describe_shot(shot)
  end
  for _, shot in ipairs(outcome.reserve or {}) do
    parts[#parts + 1] = describe_shot(shot) .. " (in reserve, should a pig be left)"
  end
  return table.concat(parts)
end

---What a replay had no use for.
---@param shots perch.Shot[] that it was given
---@param outcome perch.Outcome
---@return string[] warnings
function words.unused(shots, outcome)
  local warnings = {}
  for index, number in ipairs(outcome.ignored_taps or {}) do
    warnings[index] = ("the game ignores the tap of shot %d: a tap counts for a bird with a power, "
      .. "once it is clear of the slingshot and before it lands"):format(number)
  end
  if #shots > #outcome.shots and outcome.pigs_left > 0 then
    warnings[#warnings + 1] = ("it has birds for only %d of the %d shots"):format(#outcome.shots, #shots)
  end
  return warnings
end

return words
