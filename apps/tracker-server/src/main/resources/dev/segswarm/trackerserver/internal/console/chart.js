// Stacked bars, one for each step of time.
const WIDTH = 360
const TOP = 18
const BASE = 130

function shape(name, attributes, text = '') {
  const node = document.createElementNS('http://www.w3.org/2000/svg', name)
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value)
  node.textContent = text
  return node
}

// Each layer has a name, a colour's class, and a function from a step to its value.
export function drawChart(place, steps, layers, showValue, showTime) {
  const highest = Math.max(...steps.map((step) => layers.reduce((sum, layer) => sum + layer.of(step), 0)))
  const pitch = WIDTH / steps.length
  const label = `${layers.map((layer) => layer.name).join(' and ')}, at most ${showValue(highest)}`
  const svg = shape('svg', { viewBox: `0 0 ${WIDTH} ${BASE + 18}`, role: 'img', 'aria-label': label })
  svg.append(
    ...[TOP, BASE].map((y) => shape('line', { x1: 0, x2: WIDTH, y1: y, y2: y })),
    shape('text', { x: 0, y: TOP - 5 }, showValue(highest)),
    shape('text', { x: 0, y: BASE + 14 }, showTime(steps[0].from)),
    shape('text', { x: WIDTH, y: BASE + 14, 'text-anchor': 'end' }, 'now'),
  )
  steps.forEach((step, index) => {
    let y = BASE
    for (const layer of layers) {
      const height = (BASE - TOP) * layer.of(step) / highest
      y -= height
      if (height > 0) svg.append(shape('rect', { class: layer.colour, x: index * pitch, y, width: pitch * 0.8, height }))
    }
  })
  const legend = Object.assign(document.createElement('p'), { className: 'legend' })
  legend.append(...layers.map((layer) =>
    Object.assign(document.createElement('span'), { className: layer.colour, textContent: layer.name })))
  place.replaceChildren(svg, legend)
}
