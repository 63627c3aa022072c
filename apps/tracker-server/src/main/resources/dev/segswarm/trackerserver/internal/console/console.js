// Signs in, and keeps the page up to date.
import { showFigures } from './figures.js'
import { onPolicyChange, showPolicy } from './policy.js'

const REFRESH_MILLIS = 3000
const PATIENCE_MILLIS = 10_000
const TOKEN = 'segswarm-console-token'

const [login, filter, problem, figures] = ['login', 'filter', 'problem', 'figures'].map((id) => document.getElementById(id))
const knownStreams = new Set()
let latest = 0
let timer

async function ask(path, parameters, options = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== ''))
  const response = await fetch(`${path}?${query}`, {
    ...options,
    headers: { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` },
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
  })
  const body = await response.json()
  if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status })
  return body
}

function warn(...lines) {
  problem.textContent = lines.filter(Boolean).join(' ')
  problem.hidden = !problem.textContent
}

function showSignedIn(signedIn) {
  login.hidden = signedIn
  filter.hidden = document.querySelector('main').hidden = !signedIn
}

function signOut(why) {
  latest++
  clearTimeout(timer)
  sessionStorage.removeItem(TOKEN)
  showSignedIn(false)
  warn(why)
}

function offerStreams(names) {
  for (const name of names.filter((each) => !knownStreams.has(each))) {
    knownStreams.add(name)
    filter.elements.stream.add(new Option(name, name))
  }
}

async function refresh() {
  const mine = ++latest
  clearTimeout(timer)
  const choice = Object.fromEntries(new FormData(filter))
  try {
    const [audience, policies] = await Promise.all([ask('audience', choice), ask('policy', {})])
    if (mine !== latest) return
    offerStreams([...Object.keys(policies.streams), ...audience.streams.map((row) => row.name)])
    showFigures(audience)
    showPolicy(policies, choice.stream)
    showSignedIn(true)
    figures.classList.remove('stale')
    warn(
      !audience.whole && 'This node cannot reach Redis: the figures and the switch cover only its own viewers.',
      !policies.saved && 'The policy file cannot be written: a restart would lose the latest change.',
      audience.uncountedReports > 0 &&
        `${audience.uncountedReports} reports were not counted, as their address has too many viewers: see --trust-proxy and --trust-reports.`,
    )
  } catch (error) {
    if (mine !== latest) return
    if (error.status === 401) return signOut('That is not the token of this tracker.')
    figures.classList.add('stale')
    warn(`The tracker does not answer, so the figures below are old (${error.message}).`)
  }
  timer = setTimeout(refresh, REFRESH_MILLIS)
}

login.addEventListener('submit', (event) => {
  event.preventDefault()
  // Any other character would make the browser refuse the header, and no token has one.
  sessionStorage.setItem(TOKEN, login.elements.token.value.trim().replace(/[^!-~]/g, '?'))
  login.reset()
  refresh()
})
filter.addEventListener('change', refresh)
document.getElementById('leave').addEventListener('click', () => signOut(''))
onPolicyChange(async (stream, fields) => {
  await ask('policy', { stream }, { method: 'PATCH', body: JSON.stringify(fields) })
  refresh()
})
if (sessionStorage.getItem(TOKEN)) refresh()
else showSignedIn(false)
