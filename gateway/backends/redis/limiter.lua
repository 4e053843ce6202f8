-- Runs a batch of limiter operations in order, as one step. The twin of MemoryLimiter.
-- Each window and month is read at most once and written at most once, however long the batch.
--
-- KEYS: for each budget, those of these that its limits use: the minute's requests, the minute's
--       tokens, the month's counts, the leases, the tokens that they reserve.
-- ARGV[1]: JSON, [[five limits, month end, floor of requests, floor of tokens, refunds], ...]
-- ARGV[2]: JSON, [[verb, claim id, estimate, amount, budget's number, ...], ...]
-- ARGV[3]: the time in ms, or empty for this server's clock.
-- Returns, for each `peek` and `reserve`, [1 if admitted, reading, ...], with the fields of `Reading`.

local WINDOW_MS, LEASE_MS, MONTH_SPARE_MS = 60000, 30000, 86400000
local RPM, RPMONTH, TPM, TPMONTH, CONCURRENT, END, REQUESTS, TOKENS, REFUNDS = 1, 2, 3, 4, 5, 6, 7, 8, 9
local FIRST_BUDGET, WINDOW_TTL = 5, '61000'

local call, pack, unpack = redis.call, struct.pack, struct.unpack

local now = tonumber(ARGV[3])
if not now then
  local time = call('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end
local this_second = now - now % 1000

local function whole(number) return string.format('%.0f', number) end

local windows, months, lease_sets = {}, {}, {}
local lease_end = whole(now + LEASE_MS)

-- A window is one string: its total, then a (last use, amount) pair for each second in use.
-- Here `past` is the pairs that still count, and this second's is kept apart until it is written.
local function window_named(name)
  local window = windows[name]
  if window then return window end
  local packed, total, first, stamp, amount = call('GET', name), 0, 9, now, 0
  local last = packed and #packed or 0
  if last > 0 then total = unpack('<d', packed) end
  while first < last do
    local used_at, used = unpack('<dd', packed, first)
    if used_at + WINDOW_MS > now then break end
    total, first = total - used, first + 16
  end
  if first < last then
    local used_at, used = unpack('<dd', packed, last - 15)
    if used_at >= this_second then stamp, amount, last = used_at, used, last - 16 end
  end
  local past = first < last and packed:sub(first, last) or ''
  window = { total = total, past = past, stamp = stamp, amount = amount, changed = false }
  windows[name] = window
  return window
end

local function add_to_window(window, amount)
  if now > window.stamp then window.stamp = now end
  window.total, window.amount, window.changed = window.total + amount, window.amount + amount, true
end

local function take_one(window, added_at)
  local past = window.past
  for at = 1, #past, 16 do
    local stamp, amount = unpack('<dd', past, at)
    if stamp >= added_at and amount > 0 then
      window.past = past:sub(1, at - 1) .. pack('<dd', stamp, amount - 1) .. past:sub(at + 16)
      window.total, window.changed = window.total - 1, true
      return
    end
  end
  if window.amount > 0 then
    window.total, window.amount, window.changed = window.total - 1, window.amount - 1, true
  end
end

local function window_wait(window, limit)
  local total, past = window.total, window.past
  for at = 1, #past, 16 do
    local stamp, amount = unpack('<dd', past, at)
    total = total - amount
    if total < limit then return stamp + WINDOW_MS - now end
  end
  return window.amount > 0 and window.stamp + WINDOW_MS - now or 0
end

local function month_named(name, budget)
  local month = months[name]
  if not month then
    local counts = call('HMGET', name, 'requests', 'tokens', 'refunds')
    local requests, tokens = tonumber(counts[1]), tonumber(counts[2])
    month = { requests = requests or 0, tokens = tokens or 0, changed = false, new_until = not requests and budget[END] }
    month.refunds = tonumber(counts[3]) or 0
    months[name] = month
  end
  if budget[REFUNDS] > month.refunds then month.refunds = budget[REFUNDS] end
  local floor = budget[REQUESTS] - (budget[REFUNDS] < 0 and 0 or month.refunds - budget[REFUNDS])
  if floor > month.requests then month.requests = floor end
  if budget[TOKENS] > month.tokens then month.tokens = budget[TOKENS] end
  return month
end

-- Leases are a sorted set of "claim id:estimate" by when they lapse, with their sum beside it.
local function release(leases, lease)
  if call('ZREM', leases.name, lease) == 1 then
    leases.count = leases.count - 1
    leases.reserved = math.max(0, leases.reserved - string.match(lease, '%d+$'))
    leases.changed = true
  end
end

local function hold(leases, lease, estimate)
  if call('ZADD', leases.name, lease_end, lease) == 1 then
    leases.count, leases.reserved = leases.count + 1, leases.reserved + estimate
  end
  leases.changed = true
end

local function leases_named(name, sum_name)
  if not lease_sets[name] then
    local leases = { name = name, sum_name = sum_name, count = call('ZCARD', name), reserved = 0 }
    if leases.count > 0 then
      leases.reserved = tonumber(call('GET', sum_name)) or 0
      for _, lease in ipairs(call('ZRANGEBYSCORE', name, '-inf', whole(now))) do
        release(leases, lease)
      end
    end
    lease_sets[name] = leases
  end
  return lease_sets[name]
end

local budgets, names_taken = cjson.decode(ARGV[1]), 0

local function next_name()
  names_taken = names_taken + 1
  return KEYS[names_taken]
end

for _, budget in ipairs(budgets) do
  if budget[RPM] > 0 then budget.requests = window_named(next_name()) end
  if budget[TPM] > 0 then budget.tokens = window_named(next_name()) end
  if budget[RPMONTH] > 0 or budget[TPMONTH] > 0 then budget.month = month_named(next_name(), budget) end
  if budget[CONCURRENT] > 0 or budget[TPM] > 0 or budget[TPMONTH] > 0 then
    budget.leases = leases_named(next_name(), next_name())
  end
end

local function read(budget)
  local reading = { 0, 0, 0, 0, 0, 0, 0, 0, 0 }
  local requests, tokens, month, leases = budget.requests, budget.tokens, budget.month, budget.leases
  if requests then reading[1], reading[2] = requests.total, window_wait(requests, budget[RPM]) end
  if tokens then reading[4], reading[5] = tokens.total, window_wait(tokens, budget[TPM]) end
  if month then reading[3], reading[6], reading[9] = month.requests, month.tokens, month.refunds end
  if leases then reading[7], reading[8] = leases.reserved, leases.count end
  return reading
end

local function has_room(budget, reading)
  return (budget[RPM] == 0 or reading[1] < budget[RPM])
    and (budget[RPMONTH] == 0 or reading[3] < budget[RPMONTH])
    and (budget[TPM] == 0 or reading[4] + reading[7] < budget[TPM])
    and (budget[TPMONTH] == 0 or reading[6] + reading[7] < budget[TPMONTH])
    and (budget[CONCURRENT] == 0 or reading[8] < budget[CONCURRENT])
end

local function lease_of(operation) return operation[2] .. ':' .. whole(operation[3]) end

local verbs = {}

function verbs.renew(operation)
  for at = FIRST_BUDGET, #operation do
    local leases = budgets[operation[at]].leases
    if leases then hold(leases, lease_of(operation), operation[3]) end
  end
end

function verbs.peek(operation)
  local verdict = { true }
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    local reading = read(budget)
    verdict[1], verdict[at - FIRST_BUDGET + 2] = verdict[1] and has_room(budget, reading), reading
  end
  return verdict
end

function verbs.reserve(operation)
  local verdict = verbs.peek(operation)
  if not verdict[1] then return verdict end
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    local month = budget.month
    if budget.requests then add_to_window(budget.requests, 1) end
    if month then month.requests, month.changed = month.requests + 1, true end
    if budget.leases then hold(budget.leases, lease_of(operation), operation[3]) end
  end
  return verdict
end

function verbs.settle(operation)
  local used = operation[4]
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    local month = budget.month
    if budget.leases then release(budget.leases, lease_of(operation)) end
    if used > 0 and budget.tokens then add_to_window(budget.tokens, used) end
    if used > 0 and month then month.tokens, month.changed = month.tokens + used, true end
  end
end

function verbs.refund(operation)
  local age = operation[4]
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    local month = budget.month
    if budget.leases then release(budget.leases, lease_of(operation)) end
    if budget.requests and age < WINDOW_MS then take_one(budget.requests, now - age) end
    if month and month.requests > 0 then
      month.requests, month.refunds, month.changed = month.requests - 1, month.refunds + 1, true
    end
  end
end

local verdicts = {}
for _, operation in ipairs(cjson.decode(ARGV[2])) do
  verdicts[#verdicts + 1] = verbs[operation[1]](operation)
end

for name, window in pairs(windows) do
  if window.changed then
    call('SET', name, pack('<dc0dd', window.total, window.past, window.stamp, window.amount), 'PX', WINDOW_TTL)
  end
end

-- The month is part of the name, so nothing has to reset it.
for name, month in pairs(months) do
  if month.changed then
    call('HSET', name, 'requests', whole(month.requests), 'tokens', whole(month.tokens))
    if month.refunds > 0 then call('HSET', name, 'refunds', whole(month.refunds)) end
    if month.new_until then
      call('PEXPIRE', name, whole(math.max(month.new_until * 1000 - now, 0) + MONTH_SPARE_MS))
    end
  end
end

for name, leases in pairs(lease_sets) do
  if leases.changed then
    call('PEXPIRE', name, LEASE_MS)
    if leases.count > 0 and leases.reserved > 0 then
      call('SET', leases.sum_name, whole(leases.reserved), 'PX', LEASE_MS)
    else
      call('DEL', leases.sum_name)
    end
  end
end

return verdicts
