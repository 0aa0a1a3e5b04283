// Colours the areas by the share of their need that is met, of all items or of one, or by their
// days of cover.

function setUpColouring(map, { bands, colours }, onChange) {
  const [BY_WEIGHT, WORST_ITEM, FIRST_ITEM] = [0, 1, 2];
  const COVER = ["before this plan", "with this plan"];
  let items = [];
  let coverBands = [];
  let list, box;

  addControl(map, "topright", "map-button colour-picker", (made) => {
    box = made;
    box.hidden = true;
    list = element("select", "", box);
    list.setAttribute("aria-label", "Colour the areas by");
    list.title = "Colour the areas by";
    list.addEventListener("change", onChange);
  });
  const chosen = () => Math.max(BY_WEIGHT, list.selectedIndex);
  const chosenItem = () => items[chosen() - FIRST_ITEM];
  // A position in COVER, or below 0 for the other choices.
  const chosenCover = () => chosen() - FIRST_ITEM - items.length;

  // A plan that improves in place keeps the reader's choice.
  function offer(scene) {
    if (JSON.stringify([scene.items, scene.coverBands]) === JSON.stringify([items, coverBands])) return;
    ({ items, coverBands } = scene);
    box.hidden = items.length < 2 && !coverBands.length;
    const cover = coverBands.length ? ["Cover before", "Cover after"] : [];
    const names = [items.length > 1 ? "All items, by weight" : "Need met", "Worst-met item", ...items, ...cover];
    list.replaceChildren(...names.map((name) => element("option", "", undefined, name)));
    if (items.length === 1) list.options[WORST_ITEM].hidden = list.options[FIRST_ITEM].hidden = true;
  }

  function colourOf(area) {
    if (chosenCover() >= 0) return area.cover ? coverBands[area.cover[chosenCover()]][1] : colours.unneeded;
    if (chosen() === BY_WEIGHT) return area.colour;
    const counted = chosen() === WORST_ITEM ? area.bands : [area.bands[chosen() - FIRST_ITEM]];
    const needed = counted.filter((band) => band !== null);
    return needed.length ? bands[Math.min(...needed)][1] : colours.unneeded;
  }

  const hasRing = (area) => Boolean(area.ringed) && chosen() === BY_WEIGHT;

  function key(areas) {
    const what = ["by weight", "of their worst-met item"][chosen()] ?? `of ${chosenItem()}`;
    const unneeded = areas.some((area) => colourOf(area) === colours.unneeded);
    if (chosenCover() >= 0) {
      const dots = unneeded ? [...coverBands, ["Use not known", colours.unneeded]] : coverBands;
      return { title: `Days of cover ${COVER[chosenCover()]}:`, dots, ring: false };
    }
    return {
      title: `Areas, sized by need, get${items.length > 1 ? `, ${what}` : ""}:`,
      dots: unneeded ? [...bands, ["No need", colours.unneeded]] : bands,
      ring: areas.some(hasRing),
    };
  }

  return { offer, colourOf, hasRing, key };
}
