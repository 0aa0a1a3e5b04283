// After a restart or a laptop's sleep the page on screen belongs to a session that the server has
// forgotten, and the first edit made in it would be dropped. So redraw it before it can be used.
(() => {
  if (window.redrawsOnReconnecting) return;
  window.redrawsOnReconnecting = true;

  const app = document.querySelector('[data-testid="stApp"]');
  const lock = (locked) => (document.querySelector('[data-testid="stMain"]').inert = locked);
  let stage = "connected";

  new MutationObserver(() => {
    const { testConnectionState, testScriptState } = app.dataset;
    if (testConnectionState !== "CONNECTED") {
      stage = "lost";
      lock(false);
    } else if (stage === "lost") {
      stage = "asked";
      setTimeout(ask);
    } else if (stage === "asked" && testScriptState !== "notRunning") {
      stage = "drawing";
    } else if (stage === "drawing" && testScriptState === "notRunning") {
      stage = "connected";
      lock(false);
    }
  }).observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });

  function ask() {
    const button = document.querySelector(".st-key-redraw button");
    if (!button || stage === "lost") return;
    if (button.disabled) return void setTimeout(ask, 50);
    button.click();
    lock(true);
  }
})();
