-- Removes a dead node's peers from one part of a swarm. Returns {cursor}, which is '0' at the end.
local peers, order, node, cursor = KEYS[1], KEYS[2], ARGV[1], ARGV[2]
local scan = redis.call('HSCAN', peers, cursor, 'COUNT', 200)
local fields = scan[2]
for i = 1, #fields, 2 do
  if fields[i + 1]:sub(29) == node then
    redis.call('HDEL', peers, fields[i])
    redis.call('ZREM', order, fields[i + 1])
  end
end
if redis.call('EXISTS', order) == 0 then
  redis.call('DEL', peers)
end
return {scan[1]}
