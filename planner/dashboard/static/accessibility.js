// Mends what screen readers would trip over in Streamlit's own markup: its grouped navigation is
// not a valid list, and its notices have no name.
(() => {
  if (window.mendsMarkup) return;
  window.mendsMarkup = true;

  const LIST = '[data-testid="stSidebarNavItems"]';
  function mend() {
    for (const element of document.querySelectorAll(`${LIST}:not([role]), ${LIST} li:not([role])`)) {
      element.setAttribute("role", "none");
    }
    for (const toast of document.querySelectorAll('[data-testid="stToast"]:not([aria-label])')) {
      toast.setAttribute("aria-label", "Notice");
    }
  }
  new MutationObserver(mend).observe(document.body, { childList: true, subtree: true });
  mend();
})();
