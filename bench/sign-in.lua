-- The SDK's whole sign-in: a login from the file, the exchange of its custom token, and a lookup.
-- The rate is that of finished sign-ins. The latencies are those of single requests.
require("load")
local next_login, report = request, done
local TOOLKIT = "/identitytoolkit.googleapis.com/v1/accounts"

finished = 0
local next_steps = {}

function request()
  return table.remove(next_steps, 1) or next_login()
end

function response(_, _, body)
  local custom_token = body:match('"customToken":"([^"]+)"')
  local id_token = body:match('"idToken":"([^"]+)"')
  if custom_token then
    local json = '{"token":"' .. custom_token .. '","returnSecureToken":true}'
    table.insert(next_steps, post(TOOLKIT .. ":signInWithCustomToken", json))
  elseif id_token then
    table.insert(next_steps, post(TOOLKIT .. ":lookup", '{"idToken":"' .. id_token .. '"}'))
  elseif body:find('"users":[{', 1, true) then
    finished = finished + 1
  else
    wrong = wrong + 1
  end
end

function done(summary, latency)
  summary.requests = 0
  for _, thread in ipairs(threads) do
    summary.requests = summary.requests + thread:get("finished")
  end
  report(summary, latency)
end
