---Telling the user what encoding loses: level by level to a listener, or else in one warning.
local progress = require "perch.progress"

---@param all table<integer, string[]> the losses of each level, from 1 to `count`
---@param count integer
---@param summary string what the warning says of those levels, such as "lose something in encoding"
---@param listener? fun(index: integer, losses: string[])
return function(all, count, summary, listener)
  local lossy, example = 0, nil
  for index = 1, count do
    local losses = all[index]
    if losses[1] and listener then
      listener(index, losses)
    elseif losses[1] then
      lossy, example = lossy + 1, example or ("in level %d, %s"):format(index, losses[1])
    end
  end
  if example then
    progress.warn(("%d of %d levels %s: %s"):format(lossy, count, summary, example))
  end
end
