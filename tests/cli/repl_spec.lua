local support = require "tests.support"

local PATIENCE = 400 -- looks at the screen, a twentieth of a second apart

describe("the prompt, in a terminal", function()
  if support.shell("tmux -V").status ~= 0 then
    pending "tmux is not installed"
    return
  end

  local folder = support.folder()

  local function tmux(command)
    return support.shell(("tmux -u -f /dev/null -S %s/socket %s"):format(folder, command))
  end

  local function expect(pattern)
    local screen
    for _ = 1, PATIENCE do
      screen = tmux("capture-pane -p").out:gsub("%s+$", "")
      if screen:find(pattern) then
        return screen
      end
      os.execute "sleep 0.05"
    end
    error(("expected %q on the screen:\n%s"):format(pattern, screen), 2)
  end

  local function press(keys)
    tmux("send-keys " .. keys)
  end

  local function write(text)
    press("-l " .. support.quote(text))
  end

  local function enter(line, pattern)
    write(line)
    press "Enter"
    return expect(pattern or "\n>$")
  end

  local function start()
    local command = "unset NO_COLOR; PERCH_HISTORY=%s/history %s/perch; echo status $?; sleep 60"
    tmux("new-session -x 100 -y 50 -d " .. support.quote(command:format(folder, support.build)))
    expect "\n>$"
  end

  local function stop()
    tmux "kill-server"
    os.remove(folder .. "/socket")
  end

  before_each(start)
  after_each(stop)

  it("has the modules loaded, and prints tables and levels readably", function()
    enter("{ 1, 'two', { x = level.ground } }", '\n{ 1, "two", { x = %-3.5 } }\n>$')
    enter("t = {} t.t = t return t, 'é'", "\n{ t = <cycle> }%s+é\n>$")
    enter("level.new { pieces = { { type = 'RectBig', x = 2 } } }", "1 blocks.*\n +1  wood RectBig +at +2.00")
    enter("#_", "\n1\n>$")
  end)

  it("takes entries of several lines, and keeps locals", function()
    enter("local function twice(x)", "\n>>$")
    enter("return 2 *", "%*\n>>$")
    enter "x end"
    enter "local n <const> = twice(21)"
    enter("n +", "\n>>$")
    enter("1", "\n43\n>$")
    enter("n + -- a remark", "remark\n>>$")
    enter("2", "\n44\n>$")
    press "Up Enter"
    expect "\n44\n.*\n44\n>$"
  end)

  it("completes modules, fields, methods and paths", function()
    enter "mine = { level.new() }"
    write "phys\t.stands_\t"
    expect "\n> physics.stands_all$"
    press "C-u"
    write "mine[1]:set_\t"
    expect "\nset_attribute +set_birds +set_scene\n> mine%[1%]:set_$"
    press "C-u"
    write "x = 'tests/supp\t"
    expect "\n> x = 'tests/support.lua$"
  end)

  it("recalls history, also from the last session", function()
    enter("6 * 7", "\n42\n>$")
    press "C-d"
    expect "status 0$"
    stop()
    start()
    press "Up Enter"
    expect "\n> 6 %* 7\n42\n>$"
  end)

  it("gives help, and draws levels", function()
    enter("help(level.new().count)", "Level:count%(filter%?%)\n  Counts pieces.*material%?: .*\n>$")
    enter("help 'physics.setle'", "did you mean 'physics.settle'%?\n>$")
    enter("help(show)", "\nshow%(level, options%?%).*\n>$")
    enter("show(builder.build())", "▀.*\nperch.Level %(%d+ blocks[^\n]*\n>$")
    assert.matches("\27%[38;5;%d+m", tmux("capture-pane -p -e").out)
  end)

  it("survives errors and Ctrl-C, with its variables", function()
    enter "kept = 'safe'"
    enter("level.new():count { knid = 1 }", "did you mean 'kind'%?\n>$")
    enter("phisics.settle()", "did you mean 'physics'%?\n>$")
    for number, call in ipairs {
      "while true do pcall(function() while true do end end) end",
      "coroutine.wrap(function() while true do end end)()",
      "builder.build_all(100000)",
    } do
      enter(("print('begun', %d) %s"):format(number, call), "\nbegun%s+" .. number .. "$")
      press "C-c"
      expect("\nbegun%s+" .. number .. "\n[^\n]*\ninterrupted\n>$")
    end
    enter("if true then", "\n>>$")
    write "half a line"
    expect "half a line$"
    press "C-c"
    expect "half a line^C\n>$"
    enter("kept, physics.stands(builder.build())", "\nsafe%s+true\n>$")
  end)

  it("evolves levels by choice", function()
    enter("liked = choose { count = 4 }", "%[4%] %d+ blocks.*generation 1: [^\n]*$")
    enter("9", "Type numbers from 1 to 4[^\n]*\ngeneration 1: [^\n]*$")
    enter("2 4", "generation 2: [^\n]*$")
    enter("1", "generation 3: [^\n]*$")
    enter("u", "generation 2: [^\n]*$")
    press "C-c"
    expect "interrupted\n>$"
    enter("#_", "\n1\n>$")
    enter("liked = choose { count = 4 }", "generation 1: [^\n]*$")
    enter("2 4", "generation 2: [^\n]*$")
    enter "q"
    enter("liked[2]:xml() == breeder.new({ count = 4 }).levels[4]:xml(), #liked", "\ntrue%s+2\n>$")
  end)
end)

describe("the prompt, on a pipe", function()
  it("prints only results", function()
    local result = support.shell(("printf 'x = 1\\nerror \"no\"\\nx +\\n1' | %s/perch"):format(support.build))
    assert.same({ status = 0, out = "2\n", err = "input:1: no\n" }, result)
  end)
end)
