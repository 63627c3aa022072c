-- Removes a peer, if the asking process holds it.
local peers, order, id, process = KEYS[1], KEYS[2], ARGV[1], ARGV[2]:sub(1, 6)
local entry = redis.call('HGET', peers, id)
if entry and entry:sub(29, 34) == process then
  redis.call('HDEL', peers, id)
  redis.call('ZREM', order, entry)
  if redis.call('EXISTS', order) == 0 then
    redis.call('DEL', peers)
  end
end
return {}
