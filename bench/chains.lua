-- Refreshes along chains: each request carries the token from its chain's last answer.
-- The file has a token for each chain, and is left with the newest of each.
require("load")
local read_values, report = init, done

-- By the chain's id, which begins each of its tokens.
newest = {}
local function chain_of(token) return token:match("^[^.]+") end

-- A queue of the tokens that no request is carrying.
local ready, first, last = values, 1, 0
-- wrk asks its first thread for one request that it only inspects.
local inspecting

function init()
  read_values()
  last, inspecting = #ready, share == 0
  for _, token in ipairs(ready) do newest[chain_of(token)] = token end
end

function request()
  -- Failures can empty the queue. The run is lost by then.
  local token = ready[first] or ""
  if inspecting then
    inspecting = false
  elseif first <= last then
    ready[first], first = nil, first + 1
  end
  return post(nil, '{"refreshToken":"' .. token .. '"}')
end

function response(_, _, body)
  local _, before = body:find('"refreshToken":"', 1, true)
  local token = before and body:match('^[^"]+', before + 1)
  local previous = token and newest[chain_of(token)]
  if not previous or previous == token then
    wrong = wrong + 1
    return
  end
  last = last + 1
  ready[last], newest[chain_of(token)] = token, token
end

function done(summary, latency)
  local file = assert(io.open(os.getenv("LOAD_FILE"), "w"))
  for _, thread in ipairs(threads) do
    for _, token in pairs(thread:get("newest")) do file:write(token, "\n") end
  end
  file:close()
  report(summary, latency)
end
