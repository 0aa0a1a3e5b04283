// Draws the base map once. The returned draw() fills a layer group with a scene's places and legs.

function setUpPlannerMap(map, base) {
  const SHAPES_FOR_CANVAS = 1200;
  const container = map.getContainer();
  const pane = (name, zIndex) => {
    map.createPane(name).style.zIndex = zIndex;
    return map.getPane(name);
  };
  // Leaflet rounds points to whole pixels, which makes curves wobble.
  map.latLngToLayerPoint = (spot) => map.project(L.latLng(spot)).subtract(map.getPixelOrigin());
  pane("ground", 150);
  const namesPane = pane("names", 620);
  const card = hoverCard(map);
  const legend = addLegend(map, base.bands, base.colours);
  const renderers = { svg: L.svg({ padding: 0.5 }), canvas: L.canvas({ tolerance: 2 }) };
  let places = [];
  let untouched = true;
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

  function fit() {
    map.invalidateSize({ animate: false });
    container.style.setProperty("--legend", `${legend.offsetHeight}px`);
    const padding = { paddingTopLeft: [55, 40], paddingBottomRight: [55, legend.offsetHeight + 40] };
    if (map.getSize().x > 120) map.fitBounds(base.view, { ...padding, animate: false });
  }

  function addControls() {
    const streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
      attribution: "© OpenStreetMap contributors",
      referrerPolicy: "origin",
    });
    L.control.scale({ imperial: false }).addTo(map);
    addButton(map, "topright", "fit", "Show all", () => {
      untouched = true;
      fit();
    });
    addButton(map, "topright", "streets", "Streets (online)", (button) => {
      const on = !map.hasLayer(streets);
      button.setAttribute("aria-pressed", on);
      on ? streets.addTo(map) : streets.remove();
    });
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
  function arc(start, end, steps) {
    const [a, b] = [map.project(start, 0), map.project(end, 0)];
    const bend = L.point(b.y - a.y, a.x - b.x).multiplyBy(0.3);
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

  function symbol(place, renderer, outline) {
    if (place.kind === "area") {
      const color = getComputedStyle(container).color;
      const style = { color, weight: outline, opacity: 0.75, fillOpacity: 1 };
      const circle = L.circleMarker(place.spot, {
        ...style, renderer, radius: place.size, fillColor: place.colour, className: "area",
      });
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
  function enlargeWithZoom(group) {
    const shapes = group.getLayers().filter((layer) => layer instanceof L.Path);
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
    const large = scene.places.length + scene.legs.length > SHAPES_FOR_CANVAS;
    const renderer = large ? renderers.canvas : renderers.svg;
    (large ? renderers.svg : renderers.canvas).remove();
    places = scene.places.map(([kind, name, lat, lon, size, colour, shift, lines]) => ({
      kind, name, size, colour, lines, spot: L.latLng(lat, lon), shift: L.point(shift), routes: [], pull: 0,
    }));
    for (const [from, to, inbound, weight, title, lines] of scene.legs) {
      const [start, end] = [places[from], places[to]];
      const course = () => arc(drawnAt(start), drawnAt(end), large ? 6 : 20);
      const rest = large ? 0.5 : 0.65;
      const route = L.polyline(course(), {
        renderer, weight, rest, opacity: rest, className: "route", smoothFactor: 0.2,
        color: inbound ? base.colours.inbound : base.colours.outbound,
      });
      if (isShifted(start) || isShifted(end)) followZoom(route, () => route.setLatLngs(course()));
      route.addTo(group);
      describe(route, title, lines, [route]);
      start.routes.push(route);
      end.routes.push(route);
      const eastward = end.spot.lng - start.spot.lng;
      start.pull += eastward;
      end.pull -= eastward;
    }
    for (const place of [...places].sort((a, b) => b.size - a.size)) {
      const layer = symbol(place, renderer, large ? 0.4 : 1).addTo(group);
      describe(layer, place.name, place.lines, place.routes);
    }
    if (large) enlargeWithZoom(group);
    container.dataset.routes = scene.legs.length;
    rewriteNames();
  }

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
