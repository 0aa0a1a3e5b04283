// A grid sends an edit a moment after it is made, and never if the page changes first. So a click
// that follows an edit closely is held until the edit has reached the server, then played again.
(() => {
  if (window.holdsClicksAfterEdits) return;
  window.holdsClicksAfterEdits = true;

  const SETTING = '[class*="st-key-setting-"]';
  const EDITING = `#portal, [class*="st-key-grid-"], ${SETTING}`;
  const LEAVING = '[data-testid="stSidebarNavLink"], [role="tab"], button';
  const SENT_WITHIN_MS = 400;
  const LONGEST_HOLD_MS = 5000;
  let lastEdit = -Infinity;
  let held = null;
  let timer = 0;
  let setting = "drawn";

  const isRunning = () => !document.querySelector('[data-test-script-state="notRunning"]');
  const isUnsent = () => performance.now() - lastEdit < SENT_WITHIN_MS;
  const isUndrawn = () => setting === "sent" || isRunning();
  const isPending = () => isUnsent() || (isUndrawn() && performance.now() - lastEdit < LONGEST_HOLD_MS);
  const noteEdit = () => (lastEdit = performance.now());

  for (const type of ["keydown", "paste", "cut", "click"]) {
    window.addEventListener(type, (event) => event.target.closest?.(EDITING) && noteEdit(), true);
  }
  // Clicking away from a cell or a field that is being typed in is an edit too.
  window.addEventListener(
    "pointerdown",
    () => {
      held = null;
      if (document.activeElement?.matches("input, textarea") && document.activeElement.closest(EDITING)) {
        noteEdit();
      }
    },
    true,
  );

  // A busy server is slow to start the run for a changed setting. That run gives each download a
  // new address, so a click let through before it would ask for a file that is gone.
  window.addEventListener("input", (event) => event.target.closest?.(SETTING) && (setting = "typed"), true);
  window.addEventListener("change", () => setting === "typed" && (setting = "sent"), true);
  new MutationObserver(() => isRunning() && (setting = "drawn")).observe(
    document.querySelector('[data-testid="stApp"]'),
    { attributeFilter: ["data-test-script-state"] },
  );

  const replayLater = (control) => {
    timer = setTimeout(() => (isPending() ? replayLater(control) : control.click()), 100);
  };

  // On the body: after the grid has seen the click on the document, before the page acts on it.
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
    document.body.addEventListener(
      type,
      (event) => {
        const control = event.target.closest?.(LEAVING);
        if (!event.isTrusted || !control || control.closest(EDITING)) return;
        clearTimeout(timer); // only the last click counts
        if (control !== held && !isPending()) return;
        held = control;
        event.stopPropagation();
        if (type === "mousedown" && control.matches('[role="tab"]')) {
          // A tab opens as soon as it has the focus.
          event.preventDefault();
          document.activeElement?.blur();
        }
        if (type === "click") {
          event.preventDefault();
          held = null;
          replayLater(control);
        }
      },
      true,
    );
  }
})();
