-- Sends one request for each line of a file. wrk.ts sets the LOAD_* variables.
local ffi = require("ffi")
ffi.cdef([[
  typedef struct { long seconds; long nanoseconds; } load_time;
  int clock_gettime(int clock, load_time *time);
]])
local CLOCK_MONOTONIC = 1

local function now()
  local time = ffi.new("load_time")
  ffi.C.clock_gettime(CLOCK_MONOTONIC, time)
  return tonumber(time.seconds) + tonumber(time.nanoseconds) / 1e9
end

-- For the scripts that build on this one. They count wrong answers in `wrong`.
threads, values, wrong = {}, {}, 0

function setup(thread)
  local ports = {}
  for port in os.getenv("LOAD_PORTS"):gmatch("%d+") do table.insert(ports, port) end
  thread.addr = wrk.lookup(wrk.host, ports[#threads % #ports + 1])[1]
  thread:set("share", #threads)
  table.insert(threads, thread)
end

local requests, sent = {}, 0
local each_once = os.getenv("LOAD_EACH_ONCE") ~= nil

function init()
  local authorization = os.getenv("LOAD_AUTHORIZATION")
  local method, header = os.getenv("LOAD_METHOD"), os.getenv("LOAD_HEADER")
  local content_type = os.getenv("LOAD_CONTENT_TYPE")
  local shares, number = tonumber(os.getenv("LOAD_THREADS")), 0
  for line in io.lines(os.getenv("LOAD_FILE")) do
    if number % shares == share then
      local headers = header and { [header] = line } or { ["Content-Type"] = content_type }
      if authorization then headers["Authorization"] = authorization end
      table.insert(values, line)
      table.insert(requests, wrk.format(method, nil, headers, not header and line or nil))
    end
    number = number + 1
  end
  started = now()
end

function post(path, json)
  return wrk.format("POST", path, { ["Content-Type"] = "application/json" }, json)
end

function request()
  if each_once and sent == #requests then
    -- wrk would divide by the whole duration, though this thread stops here.
    ran_out_at = ran_out_at or now()
    wrk.thread:stop()
    return ""
  end
  sent = sent + 1
  return requests[(sent - 1) % #requests + 1]
end

function done(summary, latency)
  local seconds, errors, wrong_answers = 0, summary.errors, 0
  for _, thread in ipairs(threads) do
    local ran_out_at = thread:get("ran_out_at")
    local took = ran_out_at and ran_out_at - threads[1]:get("started") or summary.duration / 1e6
    seconds = math.max(seconds, took)
    wrong_answers = wrong_answers + thread:get("wrong")
  end
  print(string.format(
    '{"rate":%f,"p50":%f,"p99":%f,"failed":%d}',
    summary.requests / seconds,
    latency:percentile(50) / 1000,
    latency:percentile(99) / 1000,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout + wrong_answers
  ))
end
