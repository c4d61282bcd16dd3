---@meta perch.embedding

---Word vectors, learnt by predicting each word from those around it (word2vec's CBOW, with negative
---sampling). A sentence is a list of words, and a word is any string without a NUL byte.
---@class perch.embedding
local embedding = {}

---@class perch.EmbeddingOptions
---@field size? integer numbers in a vector, at most 4,096; 50 by default
---@field window? integer words on each side; 2 by default
---@field negatives? integer wrong words drawn for each right one; 5 by default
---@field epochs? integer by default enough to read about a million words, from 3 to 100
---@field learning_rate? number it falls in a straight line to 0; 0.05 by default
---@field seed? integer 0 by default

---@class perch.Neighbour
---@field word string
---@field similarity number the cosine, from -1 to 1

---@class perch.Embedding
local Embedding = {}

---Learns a vector for every word of the sentences.
---@param sentences string[][]
---@param options? perch.EmbeddingOptions
---@return perch.Embedding? embedding nil if training diverged
---@return string? message
function embedding.train(sentences, options) end

---Reads a saved embedding. A damaged or newer file gives nil and a message.
---@param path string
---@return perch.Embedding? embedding
---@return string? message
function embedding.load(path) end

---How many numbers a vector holds.
---@return integer
function Embedding:size() end

---The vocabulary, in the order in which the words first appeared.
---@return string[]
function Embedding:words() end

---A word's vector.
---@param word string
---@return number[]? vector nil for an unknown word
---@return string? message
function Embedding:vector(word) end

---The words most like a word or a vector, the likest first. A word is not its own neighbour.
---@param target string|number[]
---@param count? integer 10 by default
---@return perch.Neighbour[]? neighbours nil for an unknown word
---@return string? message
function Embedding:nearest(target, count) end

---Writes the words and vectors as a safetensors file.
---@param path string
---@return true? saved
---@return string? message
function Embedding:save(path) end

return embedding
