// Colours the areas by the share of their need that is met, of all items or of one, or by their
// days of cover.

function setUpColouring(map, { bands, colours, words }, onChange) {
  const [BY_WEIGHT, WORST_ITEM, FIRST_ITEM] = [0, 1, 2];
  const COVER = [words.keyCoverBefore, words.keyCoverAfter];
  let items = [];
  let coverBands = [];
  let list, box;

  addControl(map, "topright", "map-button colour-picker", (made) => {
    box = made;
    box.hidden = true;
    list = element("select", "", box);
    list.setAttribute("aria-label", words.colourBy);
    list.title = words.colourBy;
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
    const cover = coverBands.length ? [words.coverBefore, words.coverAfter] : [];
    const names = [items.length > 1 ? words.byWeight : words.needMet, words.worstItem, ...items, ...cover];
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
    const title = [words.keyByWeight, words.keyWorstItem][chosen()] ?? say(words.keyItem, { item: chosenItem() });
    const unneeded = areas.some((area) => colourOf(area) === colours.unneeded);
    if (chosenCover() >= 0) {
      const dots = unneeded ? [...coverBands, [words.useNotKnown, colours.unneeded]] : coverBands;
      return { title: COVER[chosenCover()], dots, ring: false };
    }
    return {
      title: items.length > 1 ? title : words.key,
      dots: unneeded ? [...bands, [words.noNeed, colours.unneeded]] : bands,
      ring: areas.some(hasRing),
    };
  }

  return { offer, colourOf, hasRing, key };
}
