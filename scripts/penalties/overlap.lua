-- Ten for each piece that overlaps another, by separating axes.
local weight = (...).weight or 10

return function(level)
  local seen, count = {}, 0
  for _, pair in ipairs(level:overlaps()) do
    count = count + (seen[pair.first] and 0 or 1) + (seen[pair.second] and 0 or 1)
    seen[pair.first], seen[pair.second] = true, true
  end
  return weight * count
end
