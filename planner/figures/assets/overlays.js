// What floats above the map: names, the hover card, the legend and the buttons.
// Users' text only ever goes in through textContent.

function element(tag, className, parent, text) {
  const made = L.DomUtil.create(tag, className, parent);
  if (text !== undefined) made.textContent = text;
  return made;
}

// Fills in the named values of a message from map_words.py.
function say(message, values) {
  return message.replace(/\{(\w+)\}/g, (unused, name) => values[name]);
}

function addControl(map, position, className, fill) {
  const control = L.control({ position });
  control.onAdd = () => {
    const box = element("div", className);
    L.DomEvent.disableClickPropagation(box);
    fill(box);
    return box;
  };
  control.addTo(map);
}

function addButton(map, position, className, label, onPress) {
  addControl(map, position, "map-button", (box) => {
    const button = element("button", className, box, label);
    button.type = "button";
    button.addEventListener("click", () => onPress(button));
  });
}

// The legend is a strip under the map, so that it never hides a place.
function addLegend(map) {
  const legend = element("div", "legend", map.getContainer());
  L.DomEvent.disableClickPropagation(legend);
  return legend;
}

// It names only what the scene has. A draft has no `key` to its areas' colours.
function fillLegend(legend, { colours, words }, scene, key) {
  legend.replaceChildren();
  const entry = (symbol, text, parent = legend) => {
    const row = element("span", "entry", parent);
    const mark = element("i", symbol, row);
    row.append(text);
    return mark;
  };
  const has = (wanted) => scene.places.some(([kind]) => kind === wanted);
  entry("symbol reserve", words.reserve);
  if (!key) {
    entry("symbol center", words.center);
    entry("dot", words.area);
    return;
  }
  if (has("center")) entry("symbol center", words.centerRented);
  if (has("unused")) entry("symbol unused", has("center") ? words.notRented : words.centerNotRented);
  if (scene.tours.length) {
    const stripes = scene.tours.slice(0, 3).map((tour, at, all) => `${tour.colour} 0 ${(100 * (at + 1)) / all.length}%`);
    entry("line", words.tour).style.background = `linear-gradient(90deg, ${stripes})`;
    entry("line empty", words.empty);
  } else if (scene.legs.length) {
    if (scene.legs.some(([, , inbound]) => inbound)) entry("line", words.toCenter).style.background = colours.inbound;
    entry("line", words.toArea).style.background = colours.outbound;
  }
  if (scene.closures.length) entry("symbol closure", words.closed);
  const shares = element("span", "shares", legend);
  element("span", "", shares, key.title);
  for (const [text, colour] of key.dots) entry("dot", text, shares).style.background = colour;
  if (key.ring) entry("dot ringed", words.ringed, shares).style.borderColor = colours.lacking;
}

function hoverCard(map) {
  const card = element("div", "hover-card", map.getContainer());
  card.setAttribute("role", "tooltip");
  card.hidden = true;
  return {
    show(title, lines, point) {
      card.replaceChildren();
      element("strong", "", card, title);
      for (const line of lines) element("div", "", card, line);
      card.hidden = false;
      const size = map.getSize();
      const fitsRight = point.x + 14 + card.offsetWidth < size.x;
      const x = fitsRight ? point.x + 14 : point.x - 14 - card.offsetWidth;
      const y = Math.min(point.y + 10, size.y - card.offsetHeight - 4);
      card.style.transform = `translate(${Math.max(4, x)}px, ${Math.max(4, y)}px)`;
    },
    hide() {
      card.hidden = true;
    },
  };
}

// Writes as many names as fit without touching: the scenario's places first, then towns.
function writeNames(map, pane, places, towns, legendHeight) {
  pane.replaceChildren();
  const size = map.getSize().subtract([0, legendHeight]);
  const font = getComputedStyle(pane).fontFamily;
  const ruler = document.createElement("canvas").getContext("2d");
  const inView = (at) => at.x > 0 && at.y > 0 && at.x < size.x && at.y < size.y;
  const shown = places
    .filter((place) => !place.faded)
    .map((place) => ({ ...place, at: map.latLngToContainerPoint(place.spot).add(place.shift) }))
    .filter((place) => inView(place.at));
  const crowded = shown.length > 150;
  const taken = shown
    .filter((place) => !crowded || place.kind !== "area")
    .map(({ at, size: r }) => [at.x - r, at.y - r, at.x + r, at.y + r]);
  for (const control of map.getContainer().querySelectorAll(".leaflet-control, .stop-number")) {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    taken.push([left, top, right, bottom]);
  }
  const written = new Map();

  function write(text, at, gap, className, routesToTheRight) {
    const plain = text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
    if (written.get(plain)?.distanceTo(at) < 60) return false;
    if (text.length > 28) text = text.slice(0, 27) + "…";
    ruler.font = `${className === "town" ? "11px" : "600 12px"} ${font}`;
    const width = ruler.measureText(text).width;
    const [right, left] = [[gap, -7], [-gap - width, -7]];
    const upright = [[-width / 2, gap], [-width / 2, -gap - 14]];
    const corners = routesToTheRight ? [left, ...upright, right] : [right, ...upright, left];
    const slant = 0.75 * gap;
    for (const dy of [slant, -slant - 14]) corners.push([slant, dy], [-slant - width, dy]);
    for (const [dx, dy] of className === "town" ? [[-width / 2, -7]] : corners) {
      const [x, y] = [at.x + dx, at.y + dy];
      if (x < 2 || y < 2 || x + width > size.x - 2 || y + 16 > size.y) continue;
      const margin = className === "town" ? 12 : 1;
      const box = [x - margin, y - margin, x + width + margin, y + 14 + margin];
      if (taken.some((b) => box[0] < b[2] && box[2] > b[0] && box[1] < b[3] && box[3] > b[1])) continue;
      taken.push(box);
      written.set(plain, at);
      const label = element("span", `name ${className}`, pane, text);
      L.DomUtil.setPosition(label, map.containerPointToLayerPoint([x, y]).round());
      return true;
    }
    return false;
  }

  const rank = { center: 0, area: 1, reserve: 2, unused: 3 };
  shown.sort((a, b) => rank[a.kind] - rank[b.kind] || b.ringed - a.ringed || b.size - a.size);
  let areaNames = shown.length > 80 ? 15 : Infinity;
  for (const place of shown) {
    const isArea = place.kind === "area";
    if ((crowded && place.kind !== "reserve") || (isArea && !areaNames)) continue;
    const gap = Math.max(place.drawnSize ?? place.size, place.badgeSize ?? 0) + 3;
    const fitted = write(place.name, place.at, gap, `of-${place.kind}`, place.pull > 0);
    if (fitted && isArea) areaNames--;
  }
  let room = 30;
  for (const [name, lat, lon] of towns) {
    const at = map.latLngToContainerPoint([lat, lon]);
    if (inView(at) && write(name, at, 0, "town") && --room === 0) break;
  }
}
