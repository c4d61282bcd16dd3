std = "lua54"
max_line_length = 110
exclude_files = { "build*/**", "out/**", "runs/**" }
files["tests"] = { std = "+busted" }
-- Annotation files declare the functions that C implements, so their bodies are empty.
files["lua/meta"] = { unused_args = false, ignore = { "211", "241" } }
