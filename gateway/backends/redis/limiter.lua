-- Runs a batch of limiter operations in order, as one step. The twin of MemoryLimiter.
-- Each window and period is read at most once and written at most once, however long the batch.
--
-- KEYS: for each budget, those of these that its limits use: the minute's requests, the minute's
--       tokens, the leases, the tokens that they reserve, the cost that they reserve, its periods.
-- ARGV[1]: JSON, a list for each budget: the five numbers named below, then two lists for each
--          period: [most requests, most tokens, most cost, end] and its floor.
-- ARGV[2]: JSON, [[verb, claim id, tokens to reserve, cost to reserve, amount, cost,
--          budget's number, ...], ...]. The amount is the tokens used, or a refund's age in ms.
-- ARGV[3]: the time in ms, or empty for this server's clock.
-- Returns, for each `peek` and `reserve`, [1 if admitted, reading, ...], with the fields of `Reading`.

local WINDOW_MS, LEASE_MS, DAY_MS = 60000, 30000, 86400000
local LONGEST_KEPT_MS = 40 * DAY_MS
local RPM, TPM, CONCURRENT, HAS_LEASES, COUNTS_COST, FIRST_PERIOD = 1, 2, 3, 4, 5, 6
local REQUESTS, TOKENS, COST, REFUNDS, END = 1, 2, 3, 4, 4
local CLAIM_ID, ESTIMATE, COST_ESTIMATE, AMOUNT, COST_USED, FIRST_BUDGET = 2, 3, 4, 5, 6, 7
local WINDOW_TTL = '61000'

local call, pack, unpack = redis.call, struct.pack, struct.unpack

local now = tonumber(ARGV[3])
if not now then
  local time = call('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end
local this_second = now - now % 1000

local format = string.format
local function whole(number) return format('%d', number) end

local windows, periods, lease_sets = {}, {}, {}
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
    if amount > 0 and total < limit then return stamp + WINDOW_MS - now end
  end
  return window.amount > 0 and window.stamp + WINDOW_MS - now or 0
end

-- A period is a hash. Here it is a list like its floor, which restores counts that were lost.
local function period_named(name, quota, floor)
  local period = periods[name]
  if not period then
    local stored = call('HMGET', name, 'requests', 'tokens', 'cost', 'refunds')
    period = {
      tonumber(stored[1]) or 0, tonumber(stored[2]) or 0, tonumber(stored[3]) or 0, tonumber(stored[4]) or 0,
      changed = false, ends = quota[END], is_new = not stored[1],
    }
    periods[name] = period
  end
  for at = TOKENS, REFUNDS do
    if floor[at] > period[at] then period[at], period.changed = floor[at], true end
  end
  local requests = floor[REQUESTS] - (floor[REFUNDS] < 0 and 0 or period[REFUNDS] - floor[REFUNDS])
  if requests > period[REQUESTS] then period[REQUESTS], period.changed = requests, true end
  return period
end

-- Leases are a sorted set of "claim id:cost:tokens" by when they lapse, with their sums beside it.
-- One with no cost leaves that part out, as the first release does.
local function lease_of(operation)
  local cost = operation[COST_ESTIMATE]
  return operation[CLAIM_ID] .. (cost > 0 and format(':%d:', cost) or ':') .. whole(operation[ESTIMATE])
end

local function release(leases, lease)
  if call('ZREM', leases.name, lease) == 1 then
    leases.count = leases.count - 1
    leases.tokens = math.max(0, leases.tokens - string.match(lease, ':(%d+)$'))
    leases.cost = math.max(0, leases.cost - (string.match(lease, ':(%d+):') or 0))
    leases.changed = true
  end
end

local function hold(leases, lease, operation)
  if call('ZADD', leases.name, lease_end, lease) == 1 then
    leases.count = leases.count + 1
    leases.tokens, leases.cost = leases.tokens + operation[ESTIMATE], leases.cost + operation[COST_ESTIMATE]
  end
  leases.changed = true
end

local function leases_named(name, tokens_name, cost_name)
  local leases = lease_sets[name]
  local is_unread = not leases
  if is_unread then
    leases = { name = name, tokens_name = tokens_name, count = call('ZCARD', name), tokens = 0, cost = 0 }
    lease_sets[name] = leases
  end
  if cost_name and not leases.cost_name then
    leases.cost_name, leases.cost = cost_name, leases.count > 0 and tonumber(call('GET', cost_name)) or 0
  end
  if is_unread and leases.count > 0 then
    leases.tokens = tonumber(call('GET', tokens_name)) or 0
    for _, lease in ipairs(call('ZRANGEBYSCORE', name, '-inf', whole(now))) do
      release(leases, lease)
    end
  end
  return leases
end

local budgets, names_taken = cjson.decode(ARGV[1]), 0

local function next_name()
  names_taken = names_taken + 1
  return KEYS[names_taken]
end

-- From here on, each period stands in the place of its floor.
for _, budget in ipairs(budgets) do
  if budget[RPM] > 0 then budget.requests = window_named(next_name()) end
  if budget[TPM] > 0 then budget.tokens = window_named(next_name()) end
  if budget[HAS_LEASES] then
    budget.leases = leases_named(next_name(), next_name(), budget[COUNTS_COST] and next_name())
  end
  for at = FIRST_PERIOD, #budget, 2 do
    budget[at + 1] = period_named(next_name(), budget[at], budget[at + 1])
  end
end

local NO_LEASES = { count = 0, tokens = 0, cost = 0 }

local function has_room(budget, spends)
  local leases = budget.leases or NO_LEASES
  for at = FIRST_PERIOD, #budget, 2 do
    local quota, period = budget[at], budget[at + 1]
    if (quota[REQUESTS] > 0 and period[REQUESTS] >= quota[REQUESTS])
      or (quota[TOKENS] > 0 and period[TOKENS] + leases.tokens >= quota[TOKENS])
      or (spends and quota[COST] >= 0 and period[COST] + leases.cost >= quota[COST]) then
      return false
    end
  end
  return (budget[RPM] == 0 or budget.requests.total < budget[RPM])
    and (budget[TPM] == 0 or budget.tokens.total + leases.tokens < budget[TPM])
    and (budget[CONCURRENT] == 0 or leases.count < budget[CONCURRENT])
end

local function all_have_room(operation)
  for at = FIRST_BUDGET, #operation do
    if not has_room(budgets[operation[at]], operation[COST_ESTIMATE] > 0) then return false end
  end
  return true
end

local function read(budget)
  local requests, tokens, leases, counts = budget.requests, budget.tokens, budget.leases or NO_LEASES, {}
  for at = FIRST_PERIOD + 1, #budget, 2 do
    local period = budget[at]
    counts[#counts + 1] = { period[1], period[2], period[3], period[4] }
  end
  return {
    requests and requests.total or 0, requests and window_wait(requests, budget[RPM]) or 0,
    tokens and tokens.total or 0, tokens and window_wait(tokens, budget[TPM]) or 0,
    leases.tokens, budget[COUNTS_COST] and leases.cost or 0, leases.count, counts,
  }
end

local function verdict_on(operation, is_admitted)
  local verdict = { is_admitted }
  for at = FIRST_BUDGET, #operation do verdict[at - FIRST_BUDGET + 2] = read(budgets[operation[at]]) end
  return verdict
end

local function add_to_periods(budget, field, amount)
  for at = FIRST_PERIOD + 1, #budget, 2 do
    local period = budget[at]
    period[field], period.changed = period[field] + amount, true
  end
end

local verbs = {}

function verbs.renew(operation)
  for at = FIRST_BUDGET, #operation do
    local leases = budgets[operation[at]].leases
    if leases then hold(leases, lease_of(operation), operation) end
  end
end

function verbs.peek(operation) return verdict_on(operation, all_have_room(operation)) end

function verbs.reserve(operation)
  if not all_have_room(operation) then return verdict_on(operation, false) end
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    if budget.requests then add_to_window(budget.requests, 1) end
    if budget.leases then hold(budget.leases, lease_of(operation), operation) end
    add_to_periods(budget, REQUESTS, 1)
  end
  return verdict_on(operation, true)
end

function verbs.settle(operation)
  local used, cost = operation[AMOUNT], operation[COST_USED]
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    if budget.leases then release(budget.leases, lease_of(operation)) end
    if used > 0 and budget.tokens then add_to_window(budget.tokens, used) end
    if used > 0 then add_to_periods(budget, TOKENS, used) end
    if cost > 0 then add_to_periods(budget, COST, cost) end
  end
end

function verbs.refund(operation)
  local age = operation[AMOUNT]
  for at = FIRST_BUDGET, #operation do
    local budget = budgets[operation[at]]
    if budget.leases then release(budget.leases, lease_of(operation)) end
    if budget.requests and age < WINDOW_MS then take_one(budget.requests, now - age) end
    for each = FIRST_PERIOD + 1, #budget, 2 do
      local period = budget[each]
      if period[REQUESTS] > 0 then
        period[REQUESTS], period[REFUNDS], period.changed = period[REQUESTS] - 1, period[REFUNDS] + 1, true
      end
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

-- A period's start is part of its name, so nothing has to reset it. One with no end is dropped
-- once it has been idle for long, since SQL can restore it.
for name, period in pairs(periods) do
  if period.changed then
    local requests, tokens = whole(period[REQUESTS]), whole(period[TOKENS])
    if period[COST] > 0 or period[REFUNDS] > 0 then
      call('HSET', name, 'requests', requests, 'tokens', tokens, 'cost', whole(period[COST]), 'refunds', whole(period[REFUNDS]))
    else
      call('HSET', name, 'requests', requests, 'tokens', tokens)
    end
    local left = math.max(period.ends * 1000 - now, 0) + DAY_MS
    if period.is_new or left > LONGEST_KEPT_MS then
      call('PEXPIRE', name, whole(math.min(left, LONGEST_KEPT_MS)))
    end
  end
end

local function keep_sum(name, sum)
  if sum > 0 then call('SET', name, whole(sum), 'PX', LEASE_MS) else call('DEL', name) end
end

for name, leases in pairs(lease_sets) do
  if leases.changed then
    call('PEXPIRE', name, LEASE_MS)
    keep_sum(leases.tokens_name, leases.count > 0 and leases.tokens or 0)
    if leases.cost_name then keep_sum(leases.cost_name, leases.count > 0 and leases.cost or 0) end
  end
end

return verdicts
