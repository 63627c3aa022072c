// The switch, and the form for the rest of a policy.
const form = document.getElementById('policy')
const toggle = document.getElementById('switch')
const outcome = document.getElementById('outcome')

// What the form shows of each field, and what an empty one means for all streams.
const FIELDS = {
  share: { scale: 1, empty: '100' },
  uploadLimit: { scale: 1000, empty: 'No limit' },
  maxUploadPeers: { scale: 1, empty: 'No limit' },
  trustedKey: { empty: 'None' },
}

// Only what was edited is sent, so that a change that someone else made meanwhile stays.
const edited = new Set()
let shownStream = ''

const shown = (name, value) => (FIELDS[name].scale && value !== undefined ? value / FIELDS[name].scale : value)

function entered(name) {
  const text = form.elements[name].value.trim()
  const { scale } = FIELDS[name]
  if (text === '') return null
  if (!scale) return text
  return scale > 1 ? Math.round(text * scale) : Number(text)
}

export function showPolicy(policies, stream) {
  if (stream !== shownStream) {
    edited.clear()
    outcome.textContent = ''
  }
  shownStream = stream
  const own = stream ? new Map(Object.entries(policies.streams)).get(stream) ?? {} : policies.all
  const offForAll = policies.all.p2p === false
  const off = offForAll || own.p2p === false
  const exceptions = Object.keys(policies.streams).length
  document.getElementById('switch-title').textContent =
    `Sharing is ${off ? 'off' : 'on'} for ${stream && !offForAll ? stream : 'all streams'}` +
    (!stream && !off && exceptions ? `, of which ${exceptions} with a policy of their own` : '')
  toggle.textContent = off ? 'Switch sharing on' : 'Switch sharing off'
  toggle.value = String(off)
  toggle.disabled = Boolean(stream) && offForAll
  for (const [name, { empty }] of Object.entries(FIELDS)) {
    const input = form.elements[name]
    input.placeholder = (stream ? shown(name, policies.all[name]) : undefined) ?? empty
    if (!edited.has(name)) input.value = shown(name, own[name]) ?? ''
  }
}

// `change` takes a stream's name and some fields, and resolves once the tracker has them.
export function onPolicyChange(change) {
  async function apply(fields) {
    try {
      await change(shownStream, fields)
      Object.keys(fields).forEach((name) => edited.delete(name))
      Object.assign(outcome, { className: '', textContent: 'Applied. Viewers follow within seconds.' })
    } catch (error) {
      Object.assign(outcome, { className: 'failed', textContent: `Not applied: ${error.message}` })
    }
  }
  form.addEventListener('input', (event) => edited.add(event.target.name))
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    apply(Object.fromEntries([...edited].map((name) => [name, entered(name)])))
  })
  toggle.addEventListener('click', () => apply({ p2p: toggle.value === 'true' ? null : false }))
}
