// Keep the plan's whole map in view: it gets the height that the text above it leaves. Only the
// browser knows how that text wraps.
(() => {
  if (window.fitsMap) return;
  window.fitsMap = true;

  const LEAST = 320;
  const MARGIN = 10;
  const STACKED_BELOW = 737; // on a phone the map is a screen of its own
  let isAsked = false;

  function fit() {
    isAsked = false;
    const frame = document.querySelector(".st-key-plan_picture iframe");
    if (!frame) return;
    const scrolled = document.querySelector('[data-testid="stMain"]').scrollTop;
    const top = innerWidth < STACKED_BELOW ? 100 : frame.getBoundingClientRect().top + scrolled;
    const room = `${Math.max(LEAST, Math.floor(innerHeight - top - MARGIN))}px`;
    for (const element of [frame.closest(".st-key-plan_picture"), frame.contentDocument?.documentElement]) {
      element?.style.setProperty("--room", room);
    }
  }

  function ask() {
    if (!isAsked) requestAnimationFrame(fit);
    isAsked = true;
  }

  new MutationObserver(ask).observe(document.body, { childList: true, characterData: true, subtree: true });
  document.addEventListener("load", ask, true);
  document.addEventListener("transitionend", ask, true);
  window.addEventListener("resize", ask);
})();
