// Draws the main roads and the closures, and lets the reader close the road under a click.

function setUpRoads(map, base, describe) {
  const { words } = base;
  const closures = L.layerGroup().addTo(map);
  let canClose = false;

  function drawMainRoads() {
    const renderer = L.svg({ pane: "ground", padding: 1 });
    L.polyline(base.roads, { renderer, className: "main-road", interactive: false }).addTo(map);
    const target = L.polyline(base.roads, { renderer, className: "road-target", weight: 12, opacity: 0 });
    target.addTo(map).on("click", (event) => offerToClose(event.latlng, false));
    map.attributionControl.addAttribution(words.roadsCredit);
  }

  function offerToClose(spot, isRoute) {
    if (!canClose) return;
    const button = element("button", "close-road", undefined, words.closeRoad);
    button.addEventListener("click", () => {
      map.closePopup();
      const value = { close: [spot.lat, spot.wrap().lng], is_route: isRoute, at: Date.now() };
      const message = { isStreamlitMessage: true, type: "streamlit:setComponentValue", dataType: "json", value };
      window.parent.postMessage(message, window.parent.origin);
    });
    L.popup({ closeButton: false, autoPan: false }).setLatLng(spot).setContent(button).openOn(map);
  }

  function draw(scene) {
    canClose = Boolean(scene.canClose);
    map.getContainer().classList.toggle("can-close", canClose);
    closures.clearLayers();
    for (const [lat, lon, name] of scene.closures) {
      const icon = L.divIcon({ className: "site", html: element("i", "symbol closure"), iconSize: [16, 16] });
      const marker = L.marker([lat, lon], { icon, keyboard: false, zIndexOffset: 1500 }).addTo(closures);
      describe(marker, name, [words.closed], []);
    }
  }

  if (base.roads) drawMainRoads();
  return { draw, offerToClose };
}
