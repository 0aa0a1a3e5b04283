// Colours the areas by the share of their need that is met: of all items, or of one from a list.

function setUpColouring(map, { bands, colours }, onChange) {
  const [BY_WEIGHT, WORST_ITEM, FIRST_ITEM] = [0, 1, 2];
  let items = [];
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

  // A plan that improves in place keeps the reader's choice.
  function offer(sceneItems) {
    if (JSON.stringify(sceneItems) === JSON.stringify(items)) return;
    items = sceneItems;
    box.hidden = items.length < 2;
    const names = ["All items, by weight", "Worst-met item", ...items];
    list.replaceChildren(...names.map((name) => element("option", "", undefined, name)));
  }

  function colourOf(area) {
    if (chosen() === BY_WEIGHT) return area.colour;
    const counted = chosen() === WORST_ITEM ? area.bands : [area.bands[chosen() - FIRST_ITEM]];
    const needed = counted.filter((band) => band !== null);
    return needed.length ? bands[Math.min(...needed)][1] : colours.unneeded;
  }

  const hasRing = (area) => Boolean(area.ringed) && chosen() === BY_WEIGHT;

  function key(areas) {
    const what = ["by weight", "of their worst-met item"][chosen()] ?? `of ${chosenItem()}`;
    const unneeded = areas.some((area) => colourOf(area) === colours.unneeded);
    return {
      title: `Areas, sized by need, get${items.length > 1 ? `, ${what}` : ""}:`,
      dots: unneeded ? [...bands, ["No need", colours.unneeded]] : bands,
      ring: areas.some(hasRing),
    };
  }

  return { offer, colourOf, hasRing, key };
}
