---Replays a win in slightly different worlds. Where a pig outlives it, the agent adds a shot in reserve for
---the next bird. A later shot cannot spoil a world that is won already, so none needs playing twice.
local perturb = require "perch.play.perturb"
local session = require "perch.play.session"

-- From the mildest. In each, shots are aimed this many degrees too high or too low, and err at random too.
local WORLDS = {
  { toughness = 0.1, aim_error = 0.2 },
  { toughness = 0.25, aim_error = -0.2 },
  { toughness = 0.5, aim_error = 0.2 },
  { toughness = 0.5, aim_error = -0.2 },
  { toughness = 0.8, aim_error = 0 },
  { toughness = 0.25, aim_error = 0 },
}
local TREMOR = { angle = 0.1, pull = 0.002, tap = 0.01 }
local AFTERMATH = { preview = 2.5 } -- seconds for which each shot is followed after it lands
local BUDGET = 16 -- of the searching agent, for a shot in reserve

---@param plan perch.Shot[]
---@param by number degrees
---@return perch.Shot[]
local function turned(plan, by)
  local shots = {}
  for index, shot in ipairs(plan) do
    shots[index] = { angle = (shot.angle + by + 180) % 360 - 180, pull = shot.pull, tap = shot.tap }
  end
  return shots
end

---@param game perch.Game
---@param shots perch.Shot[] that win it
---@param reserve perch.Shot[] gains the shots that are needed
---@param settings { agent: string|perch.Agent, parameters?: table, reserve?: integer }
---@param seeds perch.Random
---@return number margin the share of the worlds that were won, up to the first that was lost
return function(game, shots, reserve, settings, seeds)
  local helper = { agent = settings.agent, parameters = settings.parameters }
  if helper.agent == "search" then
    helper.parameters = { budget = math.min((settings.parameters or {}).budget or BUDGET, BUDGET) }
  end
  local plain_rules = perturb(game):rules()
  for index, kind in ipairs(WORLDS) do
    local world = perturb(game, seeds, kind.toughness)
    repeat
      local plan = turned(session.plan_of(shots, reserve), kind.aim_error)
      local replay = { agent = session.following(plan), noise = TREMOR, seed = seeds:seed() }
      world = session.ending(world, replay, AFTERMATH)
      if not world:state().won then
        helper.seed = seeds:seed()
        local has_room = #reserve < (settings.reserve or math.huge)
        local shot = has_room and session.next_shot(world:copy { rules = plain_rules }, helper)
        if not shot then
          return (index - 1) / #WORLDS
        end
        reserve[#reserve + 1] = shot
      end
    until world:state().won
  end
  return 1
end
