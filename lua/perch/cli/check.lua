---perch check
local shared = require "perch.cli.shared"
local system = require "perch.system"
local verdicts = require "perch.cli.verdicts"

local BATCH = 256
local ORDER = { "file", "stable", "blocks", "pigs", "tnt", "platforms", "birds", "reason", "piece" }

---@param command table
local function define(command)
  verdicts.define(command)
  command:flag("--robust", "Also fail a narrow escape, which another solver or the game might not share.")
  command:option("--pictures", "Draw each level into this folder, showing what fell."):argname "DIR"
end

---@param game perch.GameInterface
---@param folder string
---@return fun(entry: perch.Verdict, checked: perch.Checked)
local function painter(game, folder)
  if not game.draw then
    error(("the game %s has no `draw`, so it cannot make pictures"):format(game.name), 0)
  end
  assert(system.make_folder(folder))
  local name_of = verdicts.namer()
  return function(entry, checked)
    entry.fields.picture = ("%s/%s.png"):format(folder:gsub("/+$", ""), name_of(entry.file))
    assert(game:draw(entry.level, entry.fields.picture, { settled = checked.settled }))
  end
end

---@param args table
---@return integer status
local function run(args)
  local game = shared.choose_game(args, args.levels)
  local paint = args.pictures and painter(game, args.pictures)
  local how = { game = game, label = "checking", batch = BATCH, order = ORDER }

  ---@param entries perch.Verdict[]
  ---@param levels any[]
  function how.judge(entries, levels)
    local all, verb = game:check(levels, { robust = args.robust, settle = paint and true })
    how.verb = verb or "pass"
    for index, entry in ipairs(entries) do
      local checked = all[index]
      verdicts.warn(entry, checked.warnings or {})
      if checked.error then
        entry.error = entry.file .. ": " .. checked.error
      else
        entry.passed, entry.fields = checked.passed, checked.fields or {}
        entry.text = checked.text or (checked.passed and "passes" or "fails")
        if paint then
          paint(entry, checked)
        end
      end
    end
  end
  return verdicts.run(args, how)
end

return { summary = "Say whether levels stand, and what fell.", define = define, run = run }
