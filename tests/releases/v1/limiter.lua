-- Runs a batch of limiter operations, each atomically. The twin of MemoryLimiter.
--
-- KEYS: the stem of each budget's names, in the order that the operations use them.
-- ARGV[1]: JSON, [[verb, claim id, estimate, tokens used, [budget, ...]], ...], where a budget is
--          [five limits, month start, month end, floor of requests, floor of tokens].
-- ARGV[2]: the time in ms, or empty for this server's clock.
-- Returns JSON: for each `peek` and `reserve`, [admitted, reading, ...], with the fields of `Reading`.

local WINDOW_MS, LEASE_MS, MONTH_SPARE_MS = 60000, 30000, 86400000
local RPM, RPMONTH, TPM, TPMONTH, CONCURRENT, START, END, REQUESTS, TOKENS = 1, 2, 3, 4, 5, 6, 7, 8, 9

local now = tonumber(ARGV[2])
if not now then
  local time = redis.call('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end

local function whole(number) return string.format('%.0f', number) end

-- A window is one string: its total, then a (last use, amount) pair for each second in use.
local function read_window(name)
  local packed = redis.call('GET', name)
  if not packed then return 0, '' end
  local total, at = struct.unpack('<d', packed)
  while at < #packed do
    local stamp, amount = struct.unpack('<dd', packed, at)
    if stamp + WINDOW_MS > now then break end
    total, at = total - amount, at + 16
  end
  return total, string.sub(packed, at)
end

local function window_wait(total, buckets, limit)
  for at = 1, #buckets, 16 do
    local stamp, amount = struct.unpack('<dd', buckets, at)
    total = total - amount
    if total < limit then return stamp + WINDOW_MS - now end
  end
  return 0
end

local function add_to_window(name, total, buckets, amount)
  local stamp, merged = now, amount
  if #buckets > 0 then
    local last, earlier = struct.unpack('<dd', buckets, #buckets - 15)
    if math.floor(last / 1000) >= math.floor(now / 1000) then
      stamp, merged, buckets = math.max(now, last), amount + earlier, string.sub(buckets, 1, -17)
    end
  end
  local packed = struct.pack('<d', total + amount) .. buckets .. struct.pack('<dd', stamp, merged)
  redis.call('SET', name, packed, 'PX', WINDOW_MS + 1000)
end

local function is_monthly(budget) return budget[RPMONTH] > 0 or budget[TPMONTH] > 0 end

-- The month is part of the name, so nothing has to reset it.
local function month_name(budget) return budget.stem .. ':month:' .. whole(budget[START]) end

local function read_month(budget)
  local counts = redis.call('HMGET', month_name(budget), 'requests', 'tokens')
  return math.max(tonumber(counts[1]) or 0, budget[REQUESTS]),
    math.max(tonumber(counts[2]) or 0, budget[TOKENS])
end

local function write_month(budget, requests, tokens)
  local name = month_name(budget)
  if redis.call('HSET', name, 'requests', whole(requests), 'tokens', whole(tokens)) > 0 then
    redis.call('PEXPIRE', name, whole(math.max(budget[END] * 1000 - now, 0) + MONTH_SPARE_MS))
  end
end

local function needs_lease(budget)
  return budget[CONCURRENT] > 0 or budget[TPM] > 0 or budget[TPMONTH] > 0
end

-- Leases are a sorted set of "claim id:estimate" by when they lapse, with their sum beside it.
local function release(budget, lease)
  if redis.call('ZREM', budget.stem .. ':leases', lease) == 1 then
    local name = budget.stem .. ':reserved'
    if redis.call('DECRBY', name, string.match(lease, '%d+$')) <= 0 then redis.call('DEL', name) end
  end
end

local function read_leases(budget)
  local name = budget.stem .. ':leases'
  for _, lease in ipairs(redis.call('ZRANGEBYSCORE', name, '-inf', whole(now))) do
    release(budget, lease)
  end
  local count = redis.call('ZCARD', name)
  return count > 0 and tonumber(redis.call('GET', budget.stem .. ':reserved')) or 0, count
end

local function hold(budget, lease, estimate)
  local leases, reserved = budget.stem .. ':leases', budget.stem .. ':reserved'
  if redis.call('ZADD', leases, whole(now + LEASE_MS), lease) == 1 and estimate > 0 then
    redis.call('INCRBY', reserved, whole(estimate))
  end
  redis.call('PEXPIRE', leases, LEASE_MS)
  redis.call('PEXPIRE', reserved, LEASE_MS)
end

local function read(budget)
  local reading = { 0, 0, 0, 0, 0, 0, 0, 0 }
  if budget[RPM] > 0 then
    reading[1], budget.buckets = read_window(budget.stem .. ':requests')
    reading[2] = window_wait(reading[1], budget.buckets, budget[RPM])
  end
  if is_monthly(budget) then reading[3], reading[6] = read_month(budget) end
  if budget[TPM] > 0 then
    local total, buckets = read_window(budget.stem .. ':tokens')
    reading[4], reading[5] = total, window_wait(total, buckets, budget[TPM])
  end
  if needs_lease(budget) then reading[7], reading[8] = read_leases(budget) end
  return reading
end

local function has_room(budget, reading)
  local function under(limit, used) return limit == 0 or used < limit end
  return under(budget[RPM], reading[1])
    and under(budget[RPMONTH], reading[3])
    and under(budget[TPM], reading[4] + reading[7])
    and under(budget[TPMONTH], reading[6] + reading[7])
    and under(budget[CONCURRENT], reading[8])
end

local verbs = {}

function verbs.renew(budgets, lease, estimate)
  for _, budget in ipairs(budgets) do
    if needs_lease(budget) then hold(budget, lease, estimate) end
  end
end

function verbs.peek(budgets)
  local verdict = { true }
  for index, budget in ipairs(budgets) do
    verdict[index + 1] = read(budget)
    verdict[1] = verdict[1] and has_room(budget, verdict[index + 1])
  end
  return verdict
end

function verbs.reserve(budgets, lease, estimate)
  local verdict = verbs.peek(budgets)
  if not verdict[1] then return verdict end
  for index, budget in ipairs(budgets) do
    local reading = verdict[index + 1]
    if budget[RPM] > 0 then add_to_window(budget.stem .. ':requests', reading[1], budget.buckets, 1) end
    if is_monthly(budget) then write_month(budget, reading[3] + 1, reading[6]) end
  end
  verbs.renew(budgets, lease, estimate)
  return verdict
end

function verbs.settle(budgets, lease, _, used)
  for _, budget in ipairs(budgets) do
    if needs_lease(budget) then release(budget, lease) end
    if used > 0 and budget[TPM] > 0 then
      local total, buckets = read_window(budget.stem .. ':tokens')
      add_to_window(budget.stem .. ':tokens', total, buckets, used)
    end
    if used > 0 and is_monthly(budget) then
      local requests, tokens = read_month(budget)
      write_month(budget, requests, tokens + used)
    end
  end
end

local verdicts, next_stem = {}, 1
for _, operation in ipairs(cjson.decode(ARGV[1])) do
  local verb, id, estimate, used, budgets = unpack(operation)
  for _, budget in ipairs(budgets) do
    budget.stem, next_stem = KEYS[next_stem], next_stem + 1
  end
  verdicts[#verdicts + 1] = verbs[verb](budgets, id .. ':' .. whole(estimate), estimate, used)
end
return cjson.encode(verdicts)
