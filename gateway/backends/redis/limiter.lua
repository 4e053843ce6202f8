-- Runs a batch of limiter operations in order, as one step. The twin of MemoryLimiter.
-- Each window and period is read at most once and written at most once, however long the batch.
--
-- KEYS: for each budget, those of these that its limits use: the minute's requests, the minute's
--       tokens, the leases, the tokens that they reserve, the cost that they reserve, its periods.
-- ARGV[1]: for each budget, the six numbers that `next_budget` names, then each period's quota and
--          end, then each period's floor.
-- ARGV[2]: for each operation, the six numbers that `next_operation` names, then its budgets' numbers.
-- ARGV[3]: JSON, the id of each operation's reservation.
-- ARGV[4]: the time in ms, or empty for this server's clock.
-- Returns, for each `peek` and `reserve`, a byte that is 1 if it is admitted, and the numbers of each `Reading`.
--
-- Numbers travel packed, 8 bytes each, because making and freeing tables is most of a script's time.

local WINDOW_MS, LEASE_MS, DAY_MS = 60000, 30000, 86400000
local LONGEST_KEPT_MS = 40 * DAY_MS
local WINDOW_TTL, LEASE_TTL = '61000', '30000' -- as text, since Redis is slow to format a number

local call, spread, pack, unpack = redis.call, unpack, struct.pack, struct.unpack

local now = tonumber(ARGV[4])
if not now then
  local time = call('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end
local this_second = now - now % 1000

local format, max, tonumber = string.format, math.max, tonumber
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

-- A period is a hash. The counts given are its floor, which restores those that were lost.
local function period_named(name, ends, requests, tokens, cost, refunds)
  local period = periods[name]
  if not period then
    local stored = call('HMGET', name, 'requests', 'tokens', 'cost', 'refunds')
    period = {
      requests = stored[1] and tonumber(stored[1]) or 0, tokens = stored[2] and tonumber(stored[2]) or 0,
      cost = stored[3] and tonumber(stored[3]) or 0, refunds = stored[4] and tonumber(stored[4]) or 0,
      changed = false, ends = ends, is_new = not stored[1],
    }
    periods[name] = period
  end
  if tokens > period.tokens then period.tokens, period.changed = tokens, true end
  if cost > period.cost then period.cost, period.changed = cost, true end
  if refunds > period.refunds then period.refunds, period.changed = refunds, true end
  if refunds >= 0 then requests = requests - (period.refunds - refunds) end
  if requests > period.requests then period.requests, period.changed = requests, true end
  return period
end

-- Leases are a sorted set of "reservation id:cost:tokens" by when they lapse, with their sums beside it.
-- One with no cost leaves that part out, as the first release does.
-- New ones are added together, once something else needs the set.
local function add_new(leases)
  if leases.new then call('ZADD', leases.name, spread(leases.new)) end
  leases.new = false
end

local function count_in(leases, tokens, cost)
  leases.count, leases.tokens, leases.cost = leases.count + 1, leases.tokens + tokens, leases.cost + cost
end

local function grant(leases, lease, tokens, cost)
  local new = leases.new or {}
  new[#new + 1] = lease_end
  new[#new + 1] = lease
  leases.new, leases.changed = new, true
  count_in(leases, tokens, cost)
end

local function release(leases, lease, tokens, cost)
  add_new(leases)
  if call('ZREM', leases.name, lease) == 1 then
    leases.count, leases.changed = leases.count - 1, true
    leases.tokens, leases.cost = max(0, leases.tokens - tokens), max(0, leases.cost - cost)
  end
end

local function hold(leases, lease, tokens, cost)
  add_new(leases)
  if call('ZADD', leases.name, lease_end, lease) == 1 then count_in(leases, tokens, cost) end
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
      release(leases, lease, lease:match(':(%d+)$'), lease:match(':(%d+):') or 0)
    end
  end
  return leases
end

local described, described_at, names_taken = ARGV[1], 1, 0

local function next_name()
  names_taken = names_taken + 1
  return KEYS[names_taken]
end

local function next_quota(floor_offset)
  local most_requests, most_tokens, most_cost, ends, at = unpack('<llll', described, described_at)
  local period = period_named(next_name(), ends, unpack('<llll', described, described_at + floor_offset))
  described_at = at
  return { requests = most_requests, tokens = most_tokens, cost = most_cost, period = period }
end

local NO_LEASES = { count = 0, tokens = 0, cost = 0 }

local function next_budget()
  local rpm, tpm, concurrent, has_leases, counts_cost, period_count, at = unpack('<llllll', described, described_at)
  described_at = at
  local budget = {
    rpm = rpm, tpm = tpm, concurrent = concurrent, counts_cost = counts_cost == 1,
    requests = rpm > 0 and window_named(next_name()),
    tokens = tpm > 0 and window_named(next_name()),
    leases = has_leases == 1 and leases_named(next_name(), next_name(), counts_cost == 1 and next_name()),
    quotas = {},
  }
  for number = 1, period_count do budget.quotas[number] = next_quota(period_count * 32) end
  described_at = described_at + period_count * 32
  return budget
end

local budgets = {}
while described_at < #described do budgets[#budgets + 1] = next_budget() end

-- The operation in hand: the budgets that it draws on, what it reserves, and what it has used.
-- For a refund, `amount` is its age in ms. For a `reserve` or a `peek`, it is 1 if the call uses no tokens,
-- and `cost_used` is the cost of its prompt.
local drawn, drawn_count, estimate, cost_estimate, amount, cost_used = {}, 0, 0, 0, 0, 0
local operations, operations_at, operation_number, reservation_ids = ARGV[2], 1, 0, nil

local function next_operation()
  local verb, number
  verb, estimate, cost_estimate, amount, cost_used, drawn_count, operations_at =
    unpack('<llllll', operations, operations_at)
  operation_number = operation_number + 1
  for at = 1, drawn_count do
    number, operations_at = unpack('<l', operations, operations_at)
    drawn[at] = budgets[number]
  end
  return verb
end

local function change_lease(change, leases)
  reservation_ids = reservation_ids or cjson.decode(ARGV[3])
  local lease = cost_estimate > 0 and format('%s:%d:%d', reservation_ids[operation_number], cost_estimate, estimate)
    or format('%s:%d', reservation_ids[operation_number], estimate)
  change(leases, lease, estimate, cost_estimate)
end

local function has_room(budget)
  local leases, quotas = budget.leases or NO_LEASES, budget.quotas
  local uses_tokens = amount == 0
  for at = 1, #quotas do
    local quota = quotas[at]
    local period = quota.period
    if (quota.requests > 0 and period.requests >= quota.requests)
      or (uses_tokens and quota.tokens > 0 and period.tokens + leases.tokens >= quota.tokens)
      or (cost_estimate > 0 and quota.cost >= 0 and period.cost + leases.cost + max(1, cost_used) > quota.cost) then
      return false
    end
  end
  return (budget.rpm == 0 or budget.requests.total < budget.rpm)
    and (budget.tpm == 0 or not uses_tokens or budget.tokens.total + leases.tokens < budget.tpm)
    and (budget.concurrent == 0 or leases.count < budget.concurrent)
end

local function all_have_room()
  for at = 1, drawn_count do
    if not has_room(drawn[at]) then return false end
  end
  return true
end

local reply = {}

local function give_verdict(is_admitted)
  reply[#reply + 1] = is_admitted and '\1' or '\0'
  for at = 1, drawn_count do
    local budget = drawn[at]
    local requests, tokens, leases, quotas = budget.requests, budget.tokens, budget.leases or NO_LEASES, budget.quotas
    reply[#reply + 1] = pack(
      '<lllllll',
      requests and requests.total or 0, requests and window_wait(requests, budget.rpm) or 0,
      tokens and tokens.total or 0, tokens and window_wait(tokens, budget.tpm) or 0,
      leases.tokens, budget.counts_cost and leases.cost or 0, leases.count
    )
    for each = 1, #quotas do
      local period = quotas[each].period
      reply[#reply + 1] = pack('<llll', period.requests, period.tokens, period.cost, period.refunds)
    end
  end
end

local function add_to_periods(budget, field, added)
  local quotas = budget.quotas
  for at = 1, #quotas do
    local period = quotas[at].period
    period[field], period.changed = period[field] + added, true
  end
end

local function charge(budget)
  if budget.requests then add_to_window(budget.requests, 1) end
  if budget.leases then change_lease(grant, budget.leases) end
  add_to_periods(budget, 'requests', 1)
end

local function renew(budget)
  if budget.leases then change_lease(hold, budget.leases) end
end

local function settle(budget)
  if budget.leases then change_lease(release, budget.leases) end
  if amount > 0 and budget.tokens then add_to_window(budget.tokens, amount) end
  if amount > 0 then add_to_periods(budget, 'tokens', amount) end
  if cost_used > 0 then add_to_periods(budget, 'cost', cost_used) end
end

local function refund(budget)
  if budget.leases then change_lease(release, budget.leases) end
  if budget.requests and amount < WINDOW_MS then take_one(budget.requests, now - amount) end
  for _, quota in ipairs(budget.quotas) do
    local period = quota.period
    if period.requests > 0 then
      period.requests, period.refunds, period.changed = period.requests - 1, period.refunds + 1, true
    end
  end
end

-- What each verb does to a budget, in the order of their numbers. A `peek` does nothing.
local PEEK, RESERVE, EFFECTS = 0, 1, { charge, renew, settle, refund }

while operations_at < #operations do
  local verb = next_operation()
  local asks = verb == PEEK or verb == RESERVE
  local may_act = not asks or all_have_room()
  if may_act and verb ~= PEEK then
    for at = 1, drawn_count do EFFECTS[verb](drawn[at]) end
  end
  if asks then give_verdict(may_act) end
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
    local requests = whole(period.requests)
    if period.cost > 0 or period.refunds > 0 then
      call('HSET', name, 'requests', requests, 'tokens', whole(period.tokens), 'cost', whole(period.cost), 'refunds', whole(period.refunds))
    elseif period.tokens > 0 then
      call('HSET', name, 'requests', requests, 'tokens', whole(period.tokens))
    else
      call('HSET', name, 'requests', requests)
    end
    local left = max(period.ends * 1000 - now, 0) + DAY_MS
    if period.is_new or left > LONGEST_KEPT_MS then
      call('PEXPIRE', name, whole(math.min(left, LONGEST_KEPT_MS)))
    end
  end
end

local function keep_sum(name, sum)
  if sum > 0 then call('SET', name, whole(sum), 'PX', LEASE_TTL) else call('DEL', name) end
end

for name, leases in pairs(lease_sets) do
  if leases.changed then
    add_new(leases)
    call('PEXPIRE', name, LEASE_TTL)
    keep_sum(leases.tokens_name, leases.count > 0 and leases.tokens or 0)
    if leases.cost_name then keep_sum(leases.cost_name, leases.count > 0 and leases.cost or 0) end
  end
end

return table.concat(reply)
