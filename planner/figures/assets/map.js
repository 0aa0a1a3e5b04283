// Draws the base map once. The returned draw() fills a layer group with a scene's places and routes.

function setUpPlannerMap(map, base) {
  const SHAPES_FOR_CANVAS = 1200;
  const { words } = base;
  const container = map.getContainer();
  const pane = (name, zIndex) => {
    map.createPane(name).style.zIndex = zIndex;
    return map.getPane(name);
  };
  // Leaflet rounds points to whole pixels, which makes curves wobble.
  map.latLngToLayerPoint = (spot) => map.project(L.latLng(spot)).subtract(map.getPixelOrigin());
  // Leaflet focuses the map on a press. If that scrolled the page, the click would miss its mark.
  container.focus = () => HTMLElement.prototype.focus.call(container, { preventScroll: true });
  pane("ground", 150);
  const namesPane = pane("names", 620);
  const card = hoverCard(map);
  const legend = addLegend(map);
  const renderers = { svg: L.svg({ padding: 0.5 }), canvas: L.canvas({ tolerance: 2 }) };
  let places = [];
  let untouched = true;
  let tours, roads, colouring, shownScene;
  let outline = 1;
  const rewriteNames = () => writeNames(map, namesPane, places, base.towns, legend.offsetHeight);

  function drawGround() {
    const options = { renderer: L.svg({ pane: "ground", padding: 1 }), interactive: false };
    L.polygon(base.world, { ...options, className: "land" }).addTo(map);
    L.polygon(base.land, { ...options, className: "land near", smoothFactor: 0.5 }).addTo(map);
    // The coarse world shows only once the view leaves the finely drawn part.
    const near = L.latLngBounds(base.near);
    map.on("move zoom resize", () => container.classList.toggle("afar", !near.contains(map.getBounds())));
    map.attributionControl.setPrefix(false).addAttribution("Natural Earth, GeoNames, Leaflet");
  }

  function fit(bounds = base.view, top = 40) {
    map.invalidateSize({ animate: false });
    container.style.setProperty("--legend", `${legend.offsetHeight}px`);
    const padding = { paddingTopLeft: [55, top], paddingBottomRight: [55, legend.offsetHeight + 40] };
    if (map.getSize().x > 120) map.fitBounds(bounds, { ...padding, animate: false });
  }

  // Shows a part of the map, clear of the controls, or without `bounds` the whole.
  function frame(bounds) {
    untouched = !bounds;
    if (!bounds || bounds.getNorthEast().equals(bounds.getSouthWest())) fit();
    else fit(bounds, container.querySelector(".leaflet-top.leaflet-right").offsetHeight + 20);
    rewriteNames();
  }

  function addControls() {
    for (const [way, title] of [["in", words.zoomIn], ["out", words.zoomOut]]) {
      const button = container.querySelector(`.leaflet-control-zoom-${way}`);
      button.title = title;
      button.setAttribute("aria-label", title);
    }
    const project = '<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a>';
    const streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
      attribution: say(words.streetsCredit, { project }),
      referrerPolicy: "origin",
    });
    L.control.scale({ imperial: false }).addTo(map);
    addButton(map, "topright", "fit", words.showAll, () => {
      tours.showAll();
      frame();
    });
    addButton(map, "topright", "streets", words.streets, (button) => {
      const on = !map.hasLayer(streets);
      button.setAttribute("aria-pressed", on);
      on ? streets.addTo(map) : streets.remove();
    });
    colouring = setUpColouring(map, base, colourAreas);
    roads = setUpRoads(map, base, describe);
    tours = setUpTours(map, words, { describe, frame });
    container.querySelector("button.streets").setAttribute("aria-pressed", false);
    // The wheel scrolls the page until the map is clicked.
    map.on("focus click", () => map.scrollWheelZoom.enable());
    container.addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
    for (const event of ["pointerdown", "keydown"]) {
      container.addEventListener(event, () => (untouched = false), true);
    }
  }

  function followPageTheme() {
    const host = window.frameElement?.parentElement;
    if (host) container.classList.toggle("dark", getComputedStyle(host).colorScheme === "dark");
  }

  // A slight bend keeps the two directions of a road apart.
  function arc(start, end, steps, bow) {
    const [a, b] = [map.project(start, 0), map.project(end, 0)];
    const bend = L.point(b.y - a.y, a.x - b.x).multiplyBy(bow);
    return Array.from({ length: steps + 1 }, (unused, step) => {
      const t = step / steps;
      return map.unproject(a.add(b.subtract(a).multiplyBy(t)).add(bend.multiplyBy(t * (1 - t))), 0);
    });
  }

  function describe(layer, title, lines, routes) {
    layer.on("mouseover mousemove click", (event) => {
      card.show(title, lines, map.mouseEventToContainerPoint(event.originalEvent));
    });
    layer.on("mouseover", () => routes.forEach((route) => route.setStyle({ opacity: 1 })));
    layer.on("mouseout remove", card.hide);
    layer.on("mouseout", () => routes.forEach((route) => route.setStyle({ opacity: route.options.rest })));
  }

  // A shift is in pixels, so what hangs on a shifted place is laid out again at each zoom.
  const isShifted = (place) => place.shift.x || place.shift.y;
  const drawnAt = (place) => map.unproject(map.project(place.spot).add(place.shift));

  function followZoom(layer, layOut) {
    layer.on("add", () => (layOut(), map.on("zoomend viewreset", layOut)));
    layer.on("remove", () => map.off("zoomend viewreset", layOut));
  }

  function colourAreas() {
    const areas = places.filter((place) => place.kind === "area");
    const ink = getComputedStyle(container).color;
    for (const area of areas) {
      const ringed = colouring.hasRing(area);
      area.layer.setStyle({
        fillColor: colouring.colourOf(area),
        color: ringed ? base.colours.lacking : ink,
        className: ringed ? "area ringed" : "area", // counts only until the circle is drawn
        weight: ringed ? Math.min(5, Math.max(1.5, 0.55 * area.size)) : outline,
      });
      area.layer.getElement()?.classList.toggle("ringed", ringed);
    }
    const legendHeight = legend.offsetHeight;
    fillLegend(legend, base, shownScene, base.bands && colouring.key(areas));
    if (untouched && legend.offsetHeight !== legendHeight) fit();
    container.style.setProperty("--legend", `${legend.offsetHeight}px`);
    rewriteNames();
  }

  function symbol(place, renderer) {
    if (place.kind === "area") {
      const style = { opacity: 0.75, fillOpacity: 1, className: "area" };
      const circle = L.circleMarker(place.spot, { ...style, renderer, radius: place.size });
      if (isShifted(place)) followZoom(circle, () => circle.setLatLng(drawnAt(place)));
      return circle;
    }
    const side = (place.kind === "reserve" ? 2.2 : 1.8) * place.size;
    const icon = L.divIcon({
      className: "site",
      html: element("i", `symbol ${place.kind}`),
      iconSize: [side, side],
      iconAnchor: L.point(side / 2, side / 2).subtract(place.shift),
    });
    const zIndexOffset = { reserve: 1000, center: 500, unused: 0 }[place.kind];
    return L.marker(place.spot, { icon, zIndexOffset, keyboard: false, bubblingMouseEvents: true });
  }

  // The fine dots and lines of a large plan grow as zooming in makes room for them.
  function enlargeWithZoom(group, shapes) {
    const sizes = shapes.map((shape) => shape.getRadius?.() ?? shape.options.weight);
    const enlarge = () => {
      const factor = Math.min(2.5, Math.max(1, 1.3 ** (map.getZoom() - map.getBoundsZoom(base.view))));
      shapes.forEach((shape, at) => {
        shape.setStyle(shape.getRadius ? { radius: sizes[at] * factor } : { weight: sizes[at] * factor });
      });
      for (const place of places) if (place.kind === "area") place.drawnSize = place.size * factor;
    };
    enlarge();
    map.on("zoomend", enlarge);
    group.on("remove", () => map.off("zoomend", enlarge));
  }

  function draw(group, scene) {
    const routeCount = scene.tours.reduce((sum, tour) => sum + tour.calls.length - 1, scene.legs.length);
    const large = scene.places.length + routeCount > SHAPES_FOR_CANVAS;
    const renderer = large ? renderers.canvas : renderers.svg;
    (large ? renderers.svg : renderers.canvas).remove();
    places = scene.places.map(([kind, name, lat, lon, size, colour, shift, lines, bands, ringed = false, cover], at) => ({
      at, kind, name, size, colour, lines, bands, ringed, cover,
      spot: L.latLng(lat, lon), shift: L.point(shift), routes: [], pull: 0,
    }));

    function addRoute(start, end, style, ...lists) {
      const way = scene.ways[[start.at, end.at]];
      const course = () => way ?? arc(drawnAt(start), drawnAt(end), large ? 6 : 20, scene.tours.length ? 0.14 : 0.3);
      const route = L.polyline(course(), { renderer, className: "route", smoothFactor: 0.2, ...style });
      if (isShifted(start) || isShifted(end)) followZoom(route, () => route.setLatLngs(course()));
      if (way) route.on("click", (event) => roads.offerToClose(event.latlng, true));
      for (const list of [start.routes, end.routes, ...lists]) list.push(route);
      const eastward = end.spot.lng - start.spot.lng;
      start.pull += eastward;
      end.pull -= eastward;
      return route.addTo(group);
    }

    const growing = [];
    for (const [from, to, inbound, weight, title, lines] of scene.legs) {
      const rest = large ? 0.5 : 0.65;
      const color = inbound ? base.colours.inbound : base.colours.outbound;
      const route = addRoute(places[from], places[to], { weight, rest, opacity: rest, color }, growing);
      describe(route, title, lines, [route]);
    }
    tours.drawLines(scene, places, addRoute);
    for (const place of [...places].sort((a, b) => b.size - a.size)) {
      place.layer = symbol(place, renderer).addTo(group);
      describe(place.layer, place.name, place.lines, place.routes);
      if (place.kind === "area") growing.push(place.layer);
    }
    tours.offerPicks(scene);
    roads.draw(scene);
    if (large) enlargeWithZoom(group, growing);
    container.dataset.routes = routeCount;
    shownScene = scene;
    outline = large ? 0.4 : 1;
    colouring.offer(scene);
    colourAreas();
  }

  document.documentElement.lang = base.language;
  drawGround();
  addControls();
  followPageTheme();
  window.addEventListener("message", () => requestAnimationFrame(followPageTheme));
  map.on("zoomstart", () => namesPane.replaceChildren());
  map.on("movestart", card.hide);
  map.on("moveend", rewriteNames);
  fit();
  new ResizeObserver(() => (untouched ? fit() : map.invalidateSize())).observe(container);
  return { draw, map };
}
