// Draws the tours, and numbers the stops of the one that is picked, on the map or from a list.
// `drawing` lends the map's own ways to lay out a line, describe it and frame a view.

function setUpTours(map, words, drawing) {
  const FADED = 0.13;
  const MOST_NUMBERS_ON_A_STOP = 4;
  const SHORTEST_LEG_WITH_ARROW = 46; // pixels
  const ARROW_LENGTH = 14; // pixels
  const NEAREST_BADGES = 19; // pixels
  const marks = L.layerGroup().addTo(map);
  let tours = [];
  let places = [];
  let picked = null;
  let list, summary, box;

  addControl(map, "topright", "tour-picker", (made) => {
    box = made;
    box.hidden = true;
    list = element("select", "", box);
    list.setAttribute("aria-label", words.tourToShow);
    list.addEventListener("change", () => pick(tours[list.selectedIndex - 1]));
    summary = element("div", "summary", box);
    summary.setAttribute("role", "status");
  });
  map.on("zoomend", drawMarks);
  map.getContainer().addEventListener("keydown", (event) => event.key === "Escape" && picked && pick(null));

  function pick(tour) {
    show(tour);
    drawing.frame(tour && L.latLngBounds(tour.calls.map((call) => places[call.place].spot)));
  }

  function show(tour) {
    picked = tour ?? null;
    list.selectedIndex = tours.indexOf(picked) + 1;
    list.style.borderLeftColor = picked?.colour ?? "";
    summary.textContent = picked?.summary ?? "";
    for (const other of tours) {
      const rest = !picked ? other.opacity : other === picked ? 1 : FADED;
      const weight = other === picked ? Math.max(3.5, other.width + 1) : other.width;
      for (const route of other.routes) {
        route.setStyle({ rest, weight: route.options.dashArray ? 0.65 * weight : weight, opacity: rest });
      }
    }
    const visited = new Set(picked?.calls.map((call) => places[call.place]));
    for (const place of places) {
      place.faded = Boolean(picked) && !visited.has(place);
      const opacity = place.faded ? 0.25 : 1;
      if (place.layer.setOpacity) place.layer.setOpacity(opacity);
      else place.layer.setStyle({ fillOpacity: opacity, opacity: 0.75 * opacity });
    }
    drawMarks();
  }

  function drawMarks() {
    marks.clearLayers();
    for (const place of places) place.badgeSize = 0;
    if (!picked) return;
    // An area's number stands on it, and that of a reserve or a center above its symbol.
    // Numbers that would hide each other at this zoom share one badge.
    const badges = [];
    picked.calls.forEach((call, number) => {
      const place = places[call.place];
      const offset = place.shift.subtract([0, place.kind === "area" ? 0 : place.size + 12]);
      const at = map.project(place.spot).add(offset);
      const near = badges.find((badge) => badge.at.distanceTo(at) < NEAREST_BADGES);
      const stop = { number, place, line: call.line };
      near ? near.stops.push(stop) : badges.push({ at, offset, stops: [stop] });
    });
    badges.forEach(drawBadge);
    drawArrows();
  }

  function drawBadge({ offset, stops }) {
    const { place } = stops[0];
    const numbers = stops.map((stop) => stop.number || words.start);
    if (numbers.length > MOST_NUMBERS_ON_A_STOP) numbers.splice(MOST_NUMBERS_ON_A_STOP - 1, Infinity, "…");
    const badge = element("span", "stop-number", undefined, numbers.join(", "));
    badge.style.borderColor = picked.colour;
    const icon = L.divIcon({ className: "stop", html: badge, iconSize: [0, 0], iconAnchor: offset.multiplyBy(-1) });
    const marker = L.marker(place.spot, { icon, keyboard: false, zIndexOffset: 2000 }).addTo(marks);
    if (place.kind === "area") place.badgeSize = badge.offsetWidth / 2;
    const names = [...new Set(stops.map((stop) => stop.place.name))];
    const isShared = names.length > 1;
    const lines = stops.map((stop) =>
      say(isShared ? words.stopAt : words.stop, { number: stop.number, place: stop.place.name, work: stop.line }),
    );
    if (!isShared && place.kind === "area") lines.push(...place.lines);
    drawing.describe(marker, isShared ? picked.name : place.name, lines, []);
  }

  function drawArrows() {
    for (const route of picked.routes) {
      const spots = route.getLatLngs();
      const middle = spots.length >> 1;
      const apart = (a, b) => map.project(spots.at(a)).distanceTo(map.project(spots.at(b)));
      if (apart(0, -1) < SHORTEST_LEG_WITH_ARROW) continue;
      const from = spots.findLastIndex((unused, at) => at < middle && apart(at, middle) > ARROW_LENGTH);
      const [start, end] = [spots[Math.max(0, from)], spots[middle]].map((spot) => map.project(spot));
      const arrow = element("i", "arrow");
      arrow.style.background = picked.colour;
      arrow.style.rotate = `${Math.atan2(end.y - start.y, end.x - start.x)}rad`;
      const icon = L.divIcon({ className: "stop", html: arrow, iconSize: [0, 0] });
      L.marker(spots[middle], { icon, keyboard: false, interactive: false }).addTo(marks);
    }
  }

  function drawLines(scene, scenePlaces, addRoute) {
    places = scenePlaces;
    tours = scene.tours.map((tour) => ({ ...tour, width: scene.tourWidth, opacity: 0.85, routes: [] }));
    for (const tour of tours) {
      tour.calls.slice(0, -1).forEach((call, at) => {
        const [start, end] = [places[call.place], places[tour.calls[at + 1].place]];
        const style = { color: tour.colour, dashArray: call.loaded ? null : "2 6", bubblingMouseEvents: false };
        const route = addRoute(start, end, style, tour.routes);
        const lines = [`${start.name} → ${end.name}`, call.onward, tour.summary];
        drawing.describe(route, tour.name, lines, tour.routes);
        route.on("click", () => pick(tour === picked ? null : tour));
        if (end.kind === "area") end.tour ??= tour;
      });
    }
  }

  // A plan that improves in place keeps its pick, and the reader's view.
  function offerPicks({ allTours }) {
    for (const place of places) if (place.tour) place.layer.on("click", () => pick(place.tour));
    box.hidden = !tours.length;
    const names = [allTours, ...tours.map((tour) => tour.name)];
    if (names.join() !== [...list.options].map((option) => option.text).join()) {
      list.replaceChildren(...names.map((name) => element("option", "", undefined, name)));
    }
    show(tours.find((tour) => tour.name === picked?.name));
  }

  return { drawLines, offerPicks, showAll: () => show(null) };
}
