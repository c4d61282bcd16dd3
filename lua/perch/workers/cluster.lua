---Under mpirun, rank 0 runs the command, and the other ranks serve their shares of each batch.
local crew = require "perch.workers.crew"
local progress = require "perch.progress"
local serial = require "perch.internal.serial"
local system = require "perch.system"

local cluster = {}

local MOST_CREWS_KEPT = 8
local FAREWELL = ""

local mpi, size, owing = nil, 1, {}

---How many processes share the work.
---@return integer
function cluster.size()
  return size
end

---Deals the requests out in turn, so that a run of slow ones is spread.
---@param requests string[]
---@param rank integer
---@return string[]
local function share_of(requests, rank)
  local share = {}
  for index = rank + 1, #requests, size do
    share[#share + 1] = requests[index]
  end
  return share
end

---@param reports perch.CrewReport[] by rank + 1
---@param count integer
---@return perch.CrewReport
local function merge(reports, count)
  local merged = { replies = {}, missing = {} }
  for _, report in ipairs(reports) do
    merged.changed = merged.changed or report.changed
    for name in pairs(report.missing) do
      merged.missing[name] = true
    end
  end
  for index = 1, count do
    merged.replies[index] = reports[(index - 1) % size + 1].replies[(index - 1) // size + 1]
    if not merged.replies[index] then
      break
    end
  end
  return merged
end

---@param rank integer
---@return perch.CrewReport
local function receive_report(rank)
  local report = serial.unpack(mpi.receive(rank))
  owing[rank] = nil
  return report
end

---Reads the reports of a batch that an error cut short.
local function settle_debts()
  for rank in pairs(owing) do
    receive_report(rank)
  end
end

---Serves requests with this process's crew and, under MPI, those of the other ranks.
---@param own perch.Crew
---@param requests string[]
---@return perch.CrewReport
function cluster.serve(own, requests)
  if size == 1 then
    return own:serve(requests)
  end
  settle_debts()
  for rank = 1, size - 1 do
    mpi.send(rank, serial.pack { spec = own.spec, jobs = system.jobs(), requests = share_of(requests, rank) })
    owing[rank] = true
  end
  local reports = { own:serve(share_of(requests, 0)) }
  for rank = 1, size - 1 do
    reports[rank + 1] = receive_report(rank)
  end
  return merge(reports, #requests)
end

---Serves batches until rank 0 has finished.
local function work()
  local crews, count = {}, 0
  for message in mpi.receive, 0 do
    if message == FAREWELL then
      return
    end
    local batch = serial.unpack(message)
    if not crews[batch.spec] then
      if count == MOST_CREWS_KEPT then
        crews, count = {}, 0
        collectgarbage()
      end
      crews[batch.spec], count = crew.new(batch.spec), count + 1
    end
    system.jobs(batch.jobs)
    mpi.send(0, serial.pack(crews[batch.spec]:serve(batch.requests)))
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
    settle_debts()
    for other = 1, size - 1 do
      mpi.send(other, FAREWELL)
    end
  end
  mpi.finish()
  return status
end

return cluster
