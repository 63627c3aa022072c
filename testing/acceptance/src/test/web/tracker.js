// Usage: node tracker.js HOST PORT
import Tracker from 'bittorrent-tracker/server'

const [host, port] = process.argv.slice(2)
new Tracker({ ws: true, http: false, udp: false, stats: false })
  .on('warning', (warning) => console.error(warning.message))
  .listen(Number(port), host)
