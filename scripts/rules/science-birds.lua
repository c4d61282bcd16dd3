-- The base game, which is the default. Copy this file to make a rule set; it need keep only what differs.
return {}
