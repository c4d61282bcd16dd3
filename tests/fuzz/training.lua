-- The smallest training of a VAE. A saved state fits only a trainer with the same sentences and options.
local trainers = require "perch.core.vae_trainer"

local training = { sentences = { { "a", "b" }, { "b", "c", "a" } } }

function training.options(changes)
  local options = { embedding_size = 2, encoder_size = 1, decoder_size = 2, latent_size = 2, epochs = 3,
    batch_size = 1, embedding_epochs = 0 }
  for name, value in pairs(changes or {}) do
    options[name] = value
  end
  return options
end

function training.new()
  return trainers.new(training.sentences, {}, training.options(), "")
end

return training
