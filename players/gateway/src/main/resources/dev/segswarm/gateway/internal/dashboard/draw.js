// Elements and figures. Strings only ever become text nodes or attribute values, never markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const shown = new Map();

/** Rebuilds an element only if its data has changed, so that text in it can be selected. */
export function redraw(id, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(id) !== key) {
    shown.set(id, key);
    byId(id).replaceChildren(...build(data));
  }
}

function scaled(value, units) {
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= 1000;
  return `${Number(value.toPrecision(3))} ${units[unit]}`;
}

export const bytes = (count) => scaled(count, ["B", "kB", "MB", "GB", "TB"]);

export const rate = (bytesPerSecond) =>
  scaled(Math.round(bytesPerSecond * 8), ["bit/s", "kbit/s", "Mbit/s", "Gbit/s"]);

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
