-- A checkpoint is refused with its name, or gives objects that can be used without a crash. An input without
-- the first line gets a true one, so that changes reach the code behind the checksum.
local checkpoint = require "perch.internal.checkpoint"
local digest = require "perch.core.digest"
local random = require "perch.random"
local serial = require "perch.internal.serial"
local training = require "tests.fuzz.training"

local USES = {
  ["perch.Level"] = function(level)
    return level:xml(), level:warnings(), level:attribute(1, "id")
  end,
  ["perch.Random"] = function(generator)
    return generator:normal(), generator:integer(1, 6)
  end,
  ["perch.Cmaes"] = function(search)
    for _ = 1, 2 do
      search:tell(random.new(0):normals(#search:ask()))
    end
    return search:stopped(), search:best(), search:state()
  end,
  ["perch.ArchiveGrid"] = function(grid)
    return grid:summary(), grid:add({ 0.5, 0.5 }, -1)
  end,
  ["perch.Vae"] = function(vae)
    return vae:decode({ { 0, 1 } }, { max_words = 4 })
  end,
  ["perch.Embedding"] = function(embedding)
    return embedding:nearest(embedding:words()[1])
  end,
  ["perch.Gan"] = function(gan)
    return gan:train(gan:decode { { 0, 1 } }, { batch = 2 })
  end,
}

local function train_on(state)
  local trainer <close> = training.new()
  trainer:restore(state)
  for _ = 1, 3 do
    trainer:step()
  end
end

-- A use may raise an error: the checksum is what vouches for the meaning.
local function use(value, seen)
  if type(value) == "userdata" and not seen[value] then
    seen[value] = true
    pcall(assert(USES[getmetatable(value).__name], "this type needs a use"), value)
    pcall(serial.pack, value)
    value:close()
  elseif type(value) == "table" and not seen[value] then
    seen[value] = true
    if rawget(value, "trainer") then
      pcall(train_on, value.trainer)
    end
    for _, entry in next, value do
      use(entry, seen)
    end
  end
end

return function(input, make_file)
  local first_line = input:find "^perch" and "" or ("perch checkpoint 1 %s\n"):format(digest.sha256(input))
  local path = make_file(first_line .. input)
  local loaded, value = pcall(checkpoint.load, path)
  if loaded then
    use(value, {})
  else
    assert(value:find("^" .. path .. ": "), value)
    collectgarbage "step" -- Lua does not see the size of the objects that were left half read
  end
end
