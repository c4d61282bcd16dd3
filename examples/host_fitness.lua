-- A fitness script for host.c, which supplies price_of: the blocks should cost 40 in all.
-- luacheck: read globals price_of
return function(level)
  local cost = 0
  for _, block in level:pieces { kind = "block" } do
    cost = cost + price_of(block.material)
  end
  return math.abs(cost - 40)
end
