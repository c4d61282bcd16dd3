-- Three districts from left to right, of ice, wood and stone. Each has 10 blocks or more, and one pig.
local DISTRICTS =
  { { material = "ice", right = 1 }, { material = "wood", right = 5 }, { material = "stone" } }

---@param x number
---@return integer
local function district_at(x)
  return x < DISTRICTS[1].right and 1 or x < DISTRICTS[2].right and 2 or 3
end

---@param level perch.Level
---@return number
return function(level)
  local blocks, pigs, miss = { 0, 0, 0 }, { 0, 0, 0 }, 0
  for _, piece in level:pieces() do
    local index = district_at(piece.x)
    if piece.kind == "pig" then
      pigs[index] = pigs[index] + 1
    elseif piece.kind == "block" and piece.material == DISTRICTS[index].material then
      blocks[index] = blocks[index] + 1
    elseif piece.kind == "block" then
      miss = miss + 1
    end
  end
  for index = 1, #DISTRICTS do
    miss = miss + math.max(0, 10 - blocks[index]) + math.abs(pigs[index] - 1)
  end
  return miss
end
