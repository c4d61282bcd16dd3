-- A model file of any kind is refused with its name, or gives levels. This reaches what the harness `model`
-- cannot: the notes, legends and codecs that the Lua half keeps in the file. Inputs have the form of that
-- harness.
local perch = require "perch"

return function(input, make_file)
  local header, tensors = input:match "^({[^\0]*)\0(.*)$"
  local path = make_file(header and string.pack("<s8", header) .. tensors or input)
  local model, message = perch.model.load(path)
  if not model then
    return assert(message:sub(1, #path + 1) == path .. ":", message)
  end
  local levels = model:decode { perch.random.new(1):normals(model.latent_size) }
  assert(not levels or #levels == 1)
end
