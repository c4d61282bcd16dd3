-- The plain baseline for tile models: a Markov chain that draws each tile given those to its left, above
-- it and above left. An unseen context falls back on the left tile, and then on none.

---@param cells string[] so far, row by row
---@param index integer
---@param columns integer
---@return string[] contexts from the longest
local function contexts_of(cells, index, columns)
  local is_first = (index - 1) % columns == 0
  local left, corner = is_first and "\n" or cells[index - 1], is_first and "\n" or cells[index - columns - 1]
  return { left .. (cells[index - columns] or "\n") .. (corner or "\n"), left, "" }
end

---@param examples perch.TileLevel[]
---@param count integer
---@param random perch.Random
---@return perch.TileLevel[] levels each of the size of a random example
return function(examples, count, random)
  local followers = {}
  for _, example in ipairs(examples) do
    local cells = {}
    for symbol in example.cells:gmatch "." do
      for _, context in ipairs(contexts_of(cells, #cells + 1, example.columns)) do
        followers[context] = followers[context] or {}
        table.insert(followers[context], symbol)
      end
      table.insert(cells, symbol)
    end
  end
  local levels = {}
  for number = 1, count do
    local level, cells = random:pick(examples):copy(), {}
    for index = 1, #level.cells do
      local longest, shorter, none = table.unpack(contexts_of(cells, index, level.columns))
      cells[index] = random:pick(followers[longest] or followers[shorter] or followers[none])
    end
    level.cells = table.concat(cells)
    levels[number] = level
  end
  return levels
end
