-- Returns {peers, seeders, downloaded}.
local peers, order, firstViewerRank = KEYS[1], KEYS[2], ARGV[1]
return {
  redis.call('ZCARD', order),
  redis.call('ZLEXCOUNT', order, '-', '(' .. firstViewerRank),
  tonumber(redis.call('HGET', peers, 'downloaded') or 0)
}
