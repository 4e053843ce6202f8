-- What a key plugin on nginx does at the least: one lookup and one counter, in one round trip.
local redis = require("nginx.redis"):new()
assert(redis:connect("127.0.0.1", $redis))
local key = ngx.var.http_authorization:sub(8)
redis:init_pipeline()
redis:get("key:" .. key)
redis:incr("count:" .. key .. ":" .. math.floor(ngx.time() / 60))
local replies = assert(redis:commit_pipeline())
redis:set_keepalive(60000, 128)
if replies[1] == ngx.null then return ngx.exit(401) end
