// Shows the audience's figures. Names come from viewers, so all text is set as text.
import { drawChart } from './chart.js'

const NOTHING = '\u2013'
const KINDS = { browser: 'Browser', gateway: 'Gateway', library: 'Java library', seeder: 'Seeder', other: 'Other' }
const COHORTS = { p2p: 'Sharing', http: 'HTTP only' }
const REASONS = {
  none: ['Urgent, or the first copy', 'These viewers had peers. Someone has to fetch each segment.'],
  switched_off: ['Sharing was switched off', 'Switch it on above.'],
  outside_share: ['Outside the share of viewers', 'Raise the share above.'],
  token_refused: ['No valid token', 'The viewer logs why. Compare the stream claim, the key and the clocks.'],
  no_webrtc: ['No WebRTC', 'The browser has it disabled, or a gateway lacks its system libraries.'],
  tracker_unreachable: ['No tracker could be reached', 'Check the firewall, the proxy and the certificate.'],
  tracker_refusing: ['The tracker refused', 'Check its allow-list and limits.'],
  no_peers: ['Alone in the swarm', 'Few watch this rendition, or their swarm ids differ. A seeder does not save on a lone viewer.'],
  peers_unreachable: ['Peers could not be reached', 'UDP is blocked, or NATs are strict. A TURN relay helps, at the price of its traffic.'],
  other: ['Another reason', 'These viewers are newer than this tracker.'],
}

const number = (value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits })
const known = (value, show) => (value === null || !Number.isFinite(value) ? NOTHING : show(value))
const percent = (value, digits = 1) => known(value, (share) => `${number(100 * share, digits)}%`)
const perHour = (count, row) => count * 3600 / row.watchedSeconds

function bytes(value) {
  const power = Math.max(0, Math.min(5, Math.floor(Math.log10(Math.abs(value)) / 3)))
  return `${number(value / 1000 ** power, power ? 1 : 0)} ${['', 'k', 'M', 'G', 'T', 'P'][power]}B`
}

function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties)
  node.append(...children)
  return node
}

// Each column is a title, a function from a row to its text, and perhaps a class.
function fill(id, rows, columns) {
  const line = (cells) => element('tr', {}, ...cells)
  const head = line(columns.map(([title, , className = '']) => element('th', { scope: 'col', className }, title)))
  const body = rows.map((row) => line(columns.map(([, text, className = ''], index) =>
    element(index ? 'td' : 'th', { className }, text(row)))))
  if (!rows.length) body.push(line([element('td', { colSpan: columns.length, className: 'words' }, 'No viewer has reported yet.')]))
  document.getElementById(id).replaceChildren(element('thead', {}, head), element('tbody', {}, ...body))
}

export function showFigures(audience) {
  const { total, series, stepSeconds, currency } = audience
  const money = (value) => value.toLocaleString('en', { style: 'currency', currency })
  const time = (millis) => new Date(millis).toLocaleString('en-GB',
    audience.span === 'month' ? { day: 'numeric', month: 'short', timeZone: 'UTC' } : { hour: '2-digit', minute: '2-digit' })
  const viewers = ['Viewers now', (row) => number(row.viewers)]
  const offload = ['Offload', (row) => percent(row.offload)]
  const origin = ['From the origin', (row) => bytes(row.httpBytes)]
  const saved = ['Saved', (row) => bytes(row.savedBytes)]
  const worth = [`Worth, at ${audience.pricePerGigabyte} a GB`, (row) => money(row.savedPrice)]
  const stalls = ['Stalls', (row) => number(row.stalls)]
  const stalled = ['Time stalled', (row) => percent(row.stallRatio, 2)]
  const startup = ['Start-up, mean', (row) => known(row.startupSeconds, (value) => `${number(value, 2)} s`)]
  const usual = [viewers, offload, origin, saved, ['Worth', worth[1]], stalls, stalled, startup]

  document.getElementById('headline').replaceChildren(...[viewers, offload, saved, worth, stalls, stalled].map(
    ([title, text]) => element('div', {}, element('dt', {}, title), element('dd', {}, text(total)))))
  fill('cohorts', audience.cohorts.slice().reverse(), [
    ['Viewers', (row) => COHORTS[row.name]],
    viewers,
    ['Hours watched', (row) => number(row.watchedSeconds / 3600, 1)],
    ['Origin bytes an hour', (row) => known(perHour(row.httpBytes, row), bytes)],
    stalls,
    ['Stalls an hour', (row) => known(perHour(row.stalls, row), (value) => number(value, 2))],
    stalled,
    startup,
  ])
  const byCost = (rows) => rows.slice().sort((one, other) => other.httpBytes - one.httpBytes)
  fill('reasons', byCost(audience.reasons), [
    ['Reason', (row) => REASONS[row.name][0]],
    viewers,
    origin,
    ['Share', (row) => percent(row.httpBytes / total.httpBytes)],
    ['What it means', (row) => REASONS[row.name][1], 'words'],
  ])
  fill('streams', byCost(audience.streams), [['Stream', (row) => row.name], ...usual])
  fill('kinds', byCost(audience.kinds), [['Client', (row) => KINDS[row.name]], ...usual])

  // The last step is not over yet.
  const watching = (step) => step.watchedSeconds / Math.max(10, Math.min(stepSeconds, (audience.now - step.from) / 1000))
  const chart = (id, show, ...layers) => drawChart(document.getElementById(id), series, layers, show, time)
  chart('bytes-chart', bytes,
    { name: 'From the origin', colour: 'origin', of: (step) => step.httpBytes },
    { name: 'From peers', colour: 'peers', of: (step) => step.p2pBytes })
  chart('viewers-chart', (value) => number(value, 1), { name: 'Viewers', colour: 'peers', of: watching })
  chart('stalls-chart', number, { name: 'Stalls', colour: 'origin', of: (step) => step.stalls })
  fill('series', series.filter((step) => step.httpBytes || step.p2pBytes || step.watchedSeconds).reverse(), [
    ['From', (step) => time(step.from)], ['Viewers', (step) => number(watching(step), 1)], ...usual.slice(1),
  ])
}
