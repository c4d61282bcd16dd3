---What a picture shows of a play: where the birds flew, and which pieces broke.

local SPACING = 0.25 -- between dots, so that a bird that rolls or rests leaves few

---@param dots table[]
---@param first integer the earliest dot of this shot
---@param bird perch.Pose
---@return boolean
local function is_near_a_dot(dots, first, bird)
  for index = #dots, first, -1 do
    if (dots[index].x - bird.x) ^ 2 + (dots[index].y - bird.y) ^ 2 < SPACING ^ 2 then
      return true
    end
  end
  return false
end

---@param outcome perch.Outcome with frames
---@return { x: number, y: number, bird: string, shot: integer }[] dots
---@return { pieces: { broken: boolean }[] }? endings nil if no shot was made
return function(outcome)
  if type(outcome) ~= "table" or type(outcome.frames) ~= "table" then
    error("'played' must be the outcome of a play with { record = true }", 0)
  end
  local dots, first, shot = {}, 1, nil
  for _, frame in ipairs(outcome.frames) do
    if frame.shot ~= shot then
      shot, first = frame.shot, #dots + 1
    end
    for _, bird in ipairs(frame.birds) do
      if not is_near_a_dot(dots, first, bird) then
        local name = bird.type == "egg" and "BirdWhite" or bird.type
        dots[#dots + 1] = { x = bird.x, y = bird.y, bird = name, shot = shot }
      end
    end
  end
  local last, pieces = outcome.frames[#outcome.frames], {}
  for index, pose in ipairs(last and last.pieces or {}) do
    pieces[index] = { broken = not pose }
  end
  return dots, last and { pieces = pieces }
end
