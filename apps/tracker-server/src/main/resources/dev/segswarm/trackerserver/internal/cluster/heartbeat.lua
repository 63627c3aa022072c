#!lua flags=allow-oom
-- Renews a node's lease, on Redis's clock. Returns {} if it had run out, or else
-- {live nodes, their peers, dead nodes...}. Only the first live node is told of the dead.
-- It runs in a full Redis too, as only nodes with a lease can delete what fills it.
local nodes, node, lease, peerCount, joins = KEYS[1], ARGV[1], ARGV[2], ARGV[3], ARGV[4] == '1'
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function read(value)
  local expiry, peers = value:match('(%d+) (%d+)')
  return tonumber(expiry) > now, tonumber(peers)
end

if not joins and not read(redis.call('HGET', nodes, node) or '0 0') then
  return {}
end
redis.call('HSET', nodes, node, string.format('%.0f %s', now + lease, peerCount))

local result, first = {0, 0}, true
local fields = redis.call('HGETALL', nodes)
for i = 1, #fields, 2 do
  local alive, peers = read(fields[i + 1])
  if alive then
    result[1], result[2] = result[1] + 1, result[2] + peers
    first = first and fields[i] >= node
  else
    result[#result + 1] = fields[i]
  end
end
return first and result or {result[1], result[2]}
