-- Registers a peer, and draws candidates for its offers from each group.
-- Returns {owner} if another node holds the id, or else {peers, seeders, four strings of entries}.
local peers, order = KEYS[1], KEYS[2]
local entry, ousted, lifetime, completes = ARGV[1], ARGV[2], ARGV[3], ARGV[4] == '1'
local offers, random = tonumber(ARGV[5]), tonumber(ARGV[6])

local id = entry:sub(9, 28)
local old = redis.call('HGET', peers, id)
if old ~= entry then
  if old then
    if old:sub(29, 34) ~= entry:sub(29, 34) and old:sub(29) ~= ousted then
      return {old:sub(29)}
    end
    redis.call('ZREM', order, old)
  end
  redis.call('HSET', peers, id, entry)
  redis.call('ZADD', order, 0, entry)
end
if completes then
  redis.call('HINCRBY', peers, 'downloaded', 1)
end
redis.call('PEXPIRE', peers, lifetime)
redis.call('PEXPIRE', order, lifetime)

local function before(rank)
  return redis.call('ZLEXCOUNT', order, '-', '(' .. rank)
end

local total, seeders = redis.call('ZCARD', order), before(ARGV[7])
if offers == 0 then
  return {total, seeders, '', '', '', ''}
end

-- Neighbours from a random start, in a range of indexes with a hole. Ranks end in random bits.
local function draw(from, hole, holeEnd, to)
  local size = to - from - (holeEnd - hole)
  local wanted, nth, entries = math.min(offers, size), random, ''
  while wanted > 0 do
    nth = nth % size
    local index, stop = from + nth, hole
    if index >= hole then
      index, stop = index + holeEnd - hole, to
    end
    local count = math.min(wanted, stop - index)
    entries = entries .. table.concat(redis.call('ZRANGE', order, index, index + count - 1))
    wanted, nth = wanted - count, nth + count
  end
  return entries
end

local self = redis.call('ZRANK', order, entry)
local function drawOthers(from, to)
  if self >= from and self < to then
    return draw(from, self, self + 1, to)
  end
  return draw(from, to, to, to)
end

local provider, site = before(ARGV[8]), before(ARGV[9])
local siteEnd, providerEnd = before(ARGV[10]), before(ARGV[11])
return {
  total, seeders, drawOthers(0, seeders), drawOthers(site, siteEnd),
  draw(provider, site, siteEnd, providerEnd), draw(seeders, provider, providerEnd, total)
}
