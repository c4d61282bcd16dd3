---Under mpirun, rank 0 runs the command, and all the ranks serve each batch. Every rank gets the whole of it,
---and rank 0 deals out runs of it as they finish others, between runs of its own. Until the replies come at
---the end, all messages are too short to make a busy rank wait.
local crew = require "perch.workers.crew"
local progress = require "perch.progress"
local serial = require "perch.internal.serial"
local system = require "perch.system"

local cluster = {}

local MOST_CREWS_KEPT = 16
-- Runs shrink toward the end, so that all ranks finish together. A second run lasts while rank 0 is busy.
local RUNS_A_RANK, RUNS_HELD = 4, 2
local RUN, BATCH, END, DONE, STOPPED = "<jj", "batch", "", "d", "s"

local mpi, size = nil, 1
local held = {} -- by rank, while it serves a batch: how many runs it has not finished
local numbers, count_known = {}, 0 -- of the specs that the ranks have crews for

---How many processes share the work.
---@return integer
function cluster.size()
  return size
end

---@param own perch.Crew
---@param requests string[]
---@param first integer
---@param last integer
---@param replies table<integer, string> gains theirs
---@return boolean stopped
local function serve_run(own, requests, first, last, replies)
  local made, stopped = own:map(table.move(requests, first, last, 1, {}))
  table.move(made, 1, #made, first, replies)
  return stopped
end

---Ends the batch on every rank, also one that an error cut short.
---@return perch.CrewReport[] reports
local function collect()
  local reports = {}
  for rank in pairs(held) do
    mpi.send(rank, END)
  end
  for rank, runs in pairs(held) do
    for _ = 1, runs do
      mpi.receive(rank)
    end
    reports[#reports + 1], held[rank] = serial.unpack(mpi.receive(rank)), nil
  end
  return reports
end

---A spec can hold a model, so it travels only once.
---@param spec string
---@param requests string[]
local function announce(spec, requests)
  local batch = { jobs = system.jobs(), requests = requests }
  if not numbers[spec] then
    if count_known == MOST_CREWS_KEPT then
      numbers, count_known = {}, 0
    end
    count_known = count_known + 1
    numbers[spec], batch.spec = count_known, spec
  end
  batch.number = numbers[spec]
  local bytes = serial.pack(batch)
  for rank = 1, size - 1 do
    mpi.send(rank, BATCH)
    held[rank] = 0
  end
  mpi.broadcast(bytes)
end

---@param own perch.Crew
---@param requests string[]
---@return table<integer, string> replies those of this rank
local function deal(own, requests)
  local dealt, replies, stopped = 0, {}, false
  ---@return integer first
  ---@return integer last
  local function next_run()
    local first = dealt + 1
    dealt = math.min(#requests, dealt + math.max(system.jobs(), (#requests - dealt) // (RUNS_A_RANK * size)))
    return first, dealt
  end
  while dealt < #requests and not stopped do
    local first, last = next_run()
    for depth = 1, RUNS_HELD do
      for rank = 1, size - 1 do
        while held[rank] > 0 and mpi.has_message(rank) do
          held[rank], stopped = held[rank] - 1, mpi.receive(rank) == STOPPED or stopped
        end
        local spare = (depth - 1) * system.jobs() -- a last run is not worth queueing
        if held[rank] < depth and #requests - dealt > spare and not stopped then
          mpi.send(rank, RUN:pack(next_run()))
          held[rank] = held[rank] + 1
        end
      end
    end
    stopped = serve_run(own, requests, first, last, replies) or stopped
  end
  return replies
end

---Serves requests with this process's crew and, under MPI, those of the other ranks.
---@param own perch.Crew
---@param requests string[]
---@return perch.CrewReport
function cluster.serve(own, requests)
  if size == 1 then
    return own:report((own:map(requests)))
  end
  collect()
  announce(own.spec, requests)
  local merged = own:report(deal(own, requests))
  for _, report in ipairs(collect()) do
    merged.changed = merged.changed or report.changed
    for name in pairs(report.missing) do
      merged.missing[name] = true
    end
    for index, reply in pairs(report.replies) do
      merged.replies[index] = reply
    end
  end
  return merged
end

---Serves batches until rank 0 has finished.
local function work()
  local crews = {}
  while mpi.receive(0) == BATCH do
    local batch, replies, stopped = serial.unpack(mpi.broadcast()), {}, false
    if batch.spec then
      if crews[batch.number] then
        crews[batch.number]:close()
      end
      crews[batch.number] = crew.new(batch.spec)
    end
    system.jobs(batch.jobs)
    for run in mpi.receive, 0 do
      if run == END then
        break
      end
      local first, last = RUN:unpack(run)
      stopped = stopped or serve_run(crews[batch.number], batch.requests, first, last, replies)
      mpi.send(0, stopped and STOPPED or DONE)
    end
    mpi.send(0, serial.pack(crews[batch.number]:report(replies)))
  end
end

---Plays this process's part in an MPI job.
---@param command fun(): integer what rank 0 does
---@return integer status
function cluster.join(command)
  if not package.searchpath("perch.core.mpi", package.cpath) then
    if tonumber(os.getenv "OMPI_COMM_WORLD_RANK" or os.getenv "PMI_RANK") ~= 0 then
      return 0
    end
    progress.warn "this Perch was built without MPI, so rank 0 does all the work"
    return command()
  end
  mpi = require "perch.core.mpi"
  local status, rank, ranks = 0, mpi.start()
  size = ranks
  system.jobs(1)
  if rank > 0 then
    local worked, message = pcall(work)
    if not worked then
      error(("rank %d failed: %s"):format(rank, message), 0) -- mpirun then ends the other ranks
    end
  else
    status = command()
    collect()
    for other = 1, size - 1 do
      mpi.send(other, END)
    end
  end
  mpi.finish()
  return status
end

return cluster
