---@meta perch.gan

---A generative adversarial network over grids of symbols. A grid is a string with a byte for each cell,
---row by row. `perch.tiles` builds level generators on it.
---@class perch.gan
local gan = {}

---@class perch.GanOptions
---@field alphabet string the symbols, 2 to 255 different bytes
---@field rows integer at most 256
---@field columns integer at most 256
---@field width? number scales the channels; 1 is the paper's 128, 256 and 512; 0.125 by default
---@field latent_size? integer 32 by default
---@field depth? integer how often the generator doubles the grid, at most 5; 2 by default
---@field patch? integer the side of the blocks of cells that the finest layer takes as one; 1 by default
---@field attention? boolean self-attention in both networks; true by default
---@field normalise? boolean batch normalisation in the generator; true by default
---@field seed? integer 0 by default

---@class perch.GanInfo: perch.GanOptions
---@field weights integer of the generator
---@field iterations integer trained so far
---@field notes? string those of its file

---@class perch.GanTrainOptions
---@field iterations? integer each is one step for the generator; 1 by default
---@field discriminator_steps? integer in each iteration, on a new batch each; 1 by default
---@field batch? integer 32 by default
---@field generator_rate? number of RMSProp; 5e-5 by default
---@field discriminator_rate? number 5e-5 by default
---@field diversity? number the weight of the loss that keeps a batch's grids apart; 0 by default
---@field loss? "hinge"|"logistic"|"wasserstein" "hinge" by default; the last needs `attention = false`
---@field penalty? number the weight of the Wasserstein loss's gradient penalty; 10 by default

---@class perch.GanReport
---@field discriminator_loss number a mean over the iterations
---@field generator_loss number likewise, without the diversity loss
---@field diversity_loss number likewise
---@field penalty number likewise; the discriminator's loss leaves it out
---@field operations number floating-point operations in matrix products

---@class perch.Gan
local Gan = {}

---Makes an untrained network.
---@param options perch.GanOptions
---@return perch.Gan
function gan.new(options) end

---Reads a model file. If it is trained further, it gets a new discriminator.
---@param path string
---@return perch.Gan? network
---@return string? message
function gan.load(path) end

---Goes on training, with batches drawn from these grids.
---@param grids string[]
---@param options? perch.GanTrainOptions
---@return perch.GanReport
function Gan:train(grids, options) end

---A grid for each latent vector, with the most probable symbol in each cell. Each symbol in `unique` instead
---goes to its most probable free cell and nowhere else.
---@param latents number[][]
---@param options? { unique?: string }
---@return string[] grids
function Gan:decode(latents, options) end

---How the network was made, but for its seed, and how far it is trained.
---@return perch.GanInfo
function Gan:info() end

---Writes the generator as a safetensors file.
---@param path string
---@param notes? string any text to keep with it
---@return true? saved
---@return string? message
function Gan:save(path, notes) end

return gan
