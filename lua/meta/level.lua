---@meta perch.level

---Science Birds levels: making, reading, inspecting, editing and writing them.
---@class perch.level
---@field ground number the height of the ground, -3.5
---@field types string[] every type of piece, from "RectBig" to "Platform"
---@field materials string[] "wood", "stone" and "ice"
---@field birds string[] every type of bird, from "BirdRed" to "BirdWhite"
local level = {}

---@alias perch.Kind "block"|"pig"|"tnt"|"platform"
---@alias perch.Material "wood"|"stone"|"ice"

---A piece is a plain table, and a copy: change the level with `set`.
---@class perch.Piece
---@field type string such as "RectBig", "BasicSmall", "TNT" or "Platform"
---@field kind? perch.Kind follows from the type
---@field material? perch.Material of a block; wood by default
---@field x? number
---@field y? number
---@field rotation? number degrees, anticlockwise
---@field scale_x? number of a platform
---@field scale_y? number of a platform

---Picks the pieces that match every given field.
---@class perch.Filter
---@field kind? perch.Kind
---@field type? string
---@field material? perch.Material

---@class perch.Box
---@field left number
---@field bottom number
---@field right number
---@field top number
---@field width number
---@field height number

---Where a level is played from. The defaults are the competition's.
---@class perch.Scene
---@field width? integer in screens of 17.5 units
---@field camera_x? number
---@field camera_y? number
---@field camera_min_width? number
---@field camera_max_width? number
---@field slingshot_x? number
---@field slingshot_y? number

---A level. `#level` is its number of pieces.
---@class perch.Level
---@operator len: integer
local Level = {}

---Makes a level.
---@param contents? { pieces?: perch.Piece[], birds?: string[], scene?: perch.Scene }
---@return perch.Level
function level.new(contents) end

---Reads a level file. A message names the file, the line and the cause.
---@param path string
---@return perch.Level? level
---@return string? message
function level.load(path) end

---Reads a level from XML in a string.
---@param xml string
---@param name? string stands for the file in messages
---@return perch.Level? level
---@return string? message
function level.parse(xml, name) end

---The box around one piece.
---@param piece perch.Piece
---@return perch.Box
function level.bounds(piece) end

---The corners of one piece, anticlockwise.
---@param piece perch.Piece
---@return { x: number, y: number }[]
function level.outline(piece) end

---Counts pieces, as in `level:count { kind = "pig" }`.
---@param filter? perch.Filter
---@return integer
function Level:count(filter) end

---One piece.
---@param index integer
---@return perch.Piece
function Level:get(index) end

---Iterates over pieces: `for index, piece in level:pieces { material = "ice" } do`.
---@param filter? perch.Filter
---@return fun(): integer, perch.Piece
function Level:pieces(filter) end

---The birds, in the order in which they are shot.
---@return string[]
function Level:birds() end

---The width, camera and slingshot.
---@return perch.Scene
function Level:scene() end

---One of a piece's other XML attributes, such as "id".
---@param index integer
---@param name string
---@return string?
function Level:attribute(index, name) end

---What the reader did not know. It kept all of it, and `save` writes it back.
---@return string[]
function Level:warnings() end

---Adds a piece where it says.
---@param piece perch.Piece
---@return integer index
function Level:add(piece) end

---Adds a piece at its x, at the height where it comes to lie when dropped from above.
---@param piece perch.Piece
---@return integer index
function Level:drop(piece) end

---Changes the given fields of a piece.
---@param index integer
---@param changes table any fields of a piece
function Level:set(index, changes) end

---Removes a piece. Later pieces move down by one.
---@param index integer
---@return perch.Piece
function Level:remove(index) end

---Replaces the birds.
---@param birds string[]
function Level:set_birds(birds) end

---Changes the given fields of the scene.
---@param changes perch.Scene
function Level:set_scene(changes) end

---Sets or, with nil, removes another XML attribute of a piece.
---@param index integer
---@param name string
---@param value? string
function Level:set_attribute(index, name, value) end

---The box around the pieces that match, or nil if none does.
---@param filter? perch.Filter
---@return perch.Box?
function Level:bounds(filter) end

---The pairs of pieces that overlap, by separating axes. Pairs of platforms do not count.
---@param tolerance? number how deep still counts as touching; 0.001 by default
---@return { first: integer, second: integer, depth: number }[]
function Level:overlaps(tolerance) end

---Whether a piece would overlap one of the level's.
---@param piece perch.Piece
---@param tolerance? number
---@return boolean
function Level:collides(piece, tolerance) end

---A copy that shares nothing with this level.
---@return perch.Level
function Level:copy() end

---Writes the level as XML that the game reads. It warns if the level keeps something unknown from its file
---that the base game cannot load.
---@param path string
---@return true? saved
---@return string? message
function Level:save(path) end

---The XML that `save` would write.
---@return string
function Level:xml() end

return level
