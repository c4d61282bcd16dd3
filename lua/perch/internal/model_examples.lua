---What fine-tuning draws from its examples, besides their own sentences.
local levels_module = require "perch.level"
local sentence = require "perch.sentence"

local NARROWEST, WIDEST = 0.95, 1.15
local LONGEST_SENTENCE = 4096
local ORNAMENTS = { "Triangle", "TriangleHole", "Circle", "CircleSmall", "TNT" }
local LOADED_SHARE, REACH, LEAST_WIDTH = 0.05, 0.03, 0.1

local examples = {}

---The level with its pieces' distances from its middle multiplied. A negative factor also mirrors it.
---@param level perch.Level
---@param factor number
---@return perch.Level
local function stretched(level, factor)
  local image, box = levels_module.new(), level:bounds()
  local middle = (box.left + box.right) / 2
  for _, piece in level:pieces() do
    -- Terrain is often made of tiles, which must not come apart.
    local own = piece.kind == "platform" and factor / math.abs(factor) or factor
    piece.x = math.max(-1e6, math.min(1e6, middle + own * (piece.x - middle)))
    if factor < 0 then
      -- Triangle's own line of symmetry is its diagonal.
      piece.rotation = (piece.type == "Triangle" and 90 or 0) - piece.rotation
    end
    image:add(piece)
  end
  return image
end

---@param words string[]
---@return integer
local function refusals(words)
  return #select(2, sentence.decode(words, { supported = true }))
end

---A level's sentence, that of its mirror image, and those of wider and narrower ones that are as sound.
---@param level perch.Level
---@param codec perch.Codec
---@param count integer
---@param generator? perch.Random for a count above 2
---@return string[][] sentences
function examples.variants(level, codec, count, generator)
  local own = codec:encode(level, { rough = true })
  local found, tolerated = { own }, count > 2 and refusals(own)
  for number = 2, count do
    local sign, chosen = number % 2 == 0 and -1 or 1, nil
    for _ = 1, number > 2 and 4 or 0 do
      local factor = sign * generator:uniform(NARROWEST, WIDEST)
      local words = codec:encode(stretched(level, factor), { rough = true })
      if refusals(words) <= tolerated then
        chosen = words
        break
      end
    end
    chosen = chosen or codec:encode(stretched(level, sign), { rough = true })
    found[number] = #chosen <= LONGEST_SENTENCE and chosen or own
  end
  return found
end

---@param level perch.Level
---@param type string
---@return integer count of the pieces of this type that have another on top
local function count_loaded(level, type)
  local count, boxes = 0, {}
  for index, piece in level:pieces() do
    boxes[index] = levels_module.bounds(piece)
  end
  for index in level:pieces { type = type } do
    local lower = boxes[index]
    for _, upper in ipairs(boxes) do
      local width = math.min(lower.right, upper.right) - math.max(lower.left, upper.left)
      if width > LEAST_WIDTH and math.abs(upper.bottom - lower.top) < REACH then
        count = count + 1
        break
      end
    end
  end
  return count
end

---The ornaments on which the examples put next to nothing. A model cannot see what a piece will land on, so
---the guide keeps to this for it.
---@param levels perch.Level[]
---@return table<string, true>
function examples.bare_types(levels)
  local bare = {}
  for _, type in ipairs(ORNAMENTS) do
    local total, loaded = 0, 0
    for _, level in ipairs(levels) do
      local count = level:count { type = type }
      total, loaded = total + count, loaded + (count > 0 and count_loaded(level, type) or 0)
    end
    if loaded <= LOADED_SHARE * total then
      bare[type] = true
    end
  end
  return bare
end

return examples
