---@meta

---@class perch.GameState
---@field won boolean its last pig has died
---@field over boolean no pig is left, or no bird
---@field bird? string the next to be shot
---@field score integer
---@field birds_used integer
---@field birds_left integer
---@field pigs_left integer
---@field blocks_left integer
---@field tnt_left integer

---A piece where it now lies.
---@class perch.GamePiece: perch.Piece
---@field index integer its place in the level that the game began with
---@field life number what it has left; infinite for a platform

---What a bird that is not tapped touches first.
---@class perch.Hit
---@field kind perch.Kind|"ground"|"nothing"
---@field index? integer of the piece
---@field time number seconds from the slingshot
---@field x number of the bird's centre
---@field y number

---A shot through a point. It can be shot as it is.
---@class perch.Arc: perch.Shot
---@field time number seconds to the point
---@field hit perch.Hit

---@class perch.ShotReport
---@field time number seconds until everything rested
---@field tapped boolean whether a power was used; a tap may come too early or too late
---@field frames? perch.Frame[]

---A level in play, between two shots.
---@class perch.Game
local Game = {}

---The counts, the score and the next bird.
---@return perch.GameState
function Game:state() end

---The pieces that are left.
---@param kind? perch.Kind all by default
---@return perch.GamePiece[]
function Game:pieces(kind) end

---What is left, as a new level with the remaining birds.
---@return perch.Level
function Game:level() end

---A branch, which goes on exactly as this game would, unless it is given other rules.
---@param options? { rules?: perch.RuleSet }
---@return perch.Game
function Game:copy(options) end

---The whole table of its rules, as a new table.
---@return perch.Rules
function Game:rules() end

---Shoots the next bird and runs until everything rests. It is an error once the game is over.
---@param shot perch.Shot
---@param options? { record?: boolean|number, preview?: number } keep poses; end early, as `try` does
---@return perch.ShotReport
function Game:shoot(shot, options) end

---Makes each shot on a branch of its own, on all cores, and leaves this game as it is.
---@param shots perch.Shot[]
---@param options? { preview?: number } end at a win, or so many seconds after the first contact
---@return perch.Game[] branches
function Game:try(shots, options) end

---The two arcs on which the next bird's centre passes through a point.
---@param x number
---@param y number
---@param pull? number 1 by default
---@return perch.Arc? low nil if the point is out of range
---@return perch.Arc? high
function Game:aim(x, y, pull) end

---What the next bird would touch first on this shot, without its tap. It simulates nothing.
---@param shot perch.Shot
---@return perch.Hit
function Game:trace(shot) end
