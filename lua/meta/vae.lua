---@meta

---@class perch.VaeInfo
---@field embedding_size integer
---@field encoder_size integer
---@field decoder_size integer
---@field latent_size integer
---@field latent_every_step boolean
---@field words integer in the vocabulary
---@field weights integer
---@field sentences integer that it was trained on
---@field longest integer the words of the longest of those
---@field epochs integer trained

---@class perch.VaeDecoding
---@field temperature? number above 0, words are sampled instead of taken greedily; 0 by default
---@field seed? integer a sentence's draws depend only on this and on its latent vector; 0 by default
---@field max_words? integer at most 4,096; the length of the longest training sentence by default

---A trained model. It never changes.
---@class perch.Vae
local Vae = {}

---Its sizes, and what it was trained on.
---@return perch.VaeInfo
function Vae:info() end

---The `notes` that it was trained with.
---@return string
function Vae:notes() end

---The vocabulary, in the order in which the words first appeared.
---@return string[]
function Vae:words() end

---The posterior of each sentence. Unknown words are allowed.
---@param sentences string[][]
---@return number[][] means
---@return number[][] deviations
function Vae:encode(sentences) end

---The same model in new latent coordinates, in which the posteriors of these sentences together have the
---prior's mean and covariance. After a weak KL term, that keeps samples where the decoder was trained.
---@param sentences string[][]
---@return perch.Vae
function Vae:fit_prior(sentences) end

---The same model with a number added to the score of each word, which makes it likelier or rarer.
---@param changes number[] one for each of `words()`, and a last one for the end of a sentence
---@return perch.Vae
function Vae:bias(changes) end

---The sentence of each latent vector. A vector gives the same sentence alone or in any batch.
---@param zs number[][]
---@param options? perch.VaeDecoding
---@return string[][]
function Vae:decode(zs, options) end

---Sentences along the straight line between two latent vectors or sentences, both ends included.
---@param from number[]|string[]
---@param to number[]|string[]
---@param steps integer at least 2
---@param options? perch.VaeDecoding
---@return string[][] sentences
---@return number[][] zs
function Vae:interpolate(from, to, steps, options) end

---Writes one safetensors file that holds everything needed to encode and decode.
---@param path string
---@param options? { half?: boolean } 16-bit weights halve the size
---@return true? saved
---@return string? message
function Vae:save(path, options) end
