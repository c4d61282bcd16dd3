-- As even a spread of block shapes and materials as possible: the entropy of the mix, in bits.

---@param level perch.Level
---@return number
return function(level)
  local counts, kinds, total, entropy = {}, {}, level:count { kind = "block" }, 0
  for _, block in level:pieces { kind = "block" } do
    local kind = block.material .. " " .. block.type
    if not counts[kind] then
      kinds[#kinds + 1] = kind
    end
    counts[kind] = (counts[kind] or 0) + 1
  end
  -- The order of `pairs` changes between runs, and with it the last bits of a sum. A list's does not.
  for _, kind in ipairs(kinds) do
    entropy = entropy - counts[kind] / total * math.log(counts[kind] / total, 2)
  end
  return -entropy
end
