-- Sends the requests in a file in turn, and prints how many answers had each status.
local requests, at, threads = {}, 0, {}
statuses = {}

function setup(thread) table.insert(threads, thread) end

function init(args)
  for request in io.open(args[1], "rb"):read("*a"):gmatch("%Z+") do table.insert(requests, request) end
  at = tonumber(args[2])
end

function request()
  at = at % #requests + 1
  return requests[at]
end

function response(status) statuses[status] = (statuses[status] or 0) + 1 end

function done(summary)
  for status, count in pairs(threads[1]:get("statuses")) do print("status", status, count) end
  local errors = summary.errors
  print("status", 0, errors.connect + errors.read + errors.write + errors.timeout)
end
