// Gives the visitor's language to what Streamlit draws itself. `tag`, `words` and `cookie` come
// from widgets/languages.py.
const YEAR_SECONDS = 365 * 24 * 3600;
if (cookie) document.cookie = `${cookie}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
document.documentElement.lang = tag;
// Streamlit's tables write their numbers for this.
Object.defineProperty(navigator, "languages", { value: [tag], configurable: true });

const speaker = (window.speaker ??= { english: new WeakMap() });
const asPattern = (text) => text.replace(/[.()]/g, "\\$&").replace(/\{(\w+)\}/g, "(?<$1>.+)");
const templates = Object.entries(words)
  .filter(([english]) => english.includes("{"))
  .map(([english, own]) => [new RegExp(`^${asPattern(english)}$`), own]);

function translated(text) {
  if (Object.hasOwn(words, text)) return words[text];
  // A table's buttons are named as in "Search: Deliveries".
  const [, action, of] = text.match(/^([^:]+): (.+)$/) ?? [];
  if (Object.hasOwn(words, action)) return `${words[action]}: ${of}`;
  const found = templates.find(([pattern]) => pattern.test(text));
  return found ? text.replace(found[0], found[1].replace(/\{(\w+)\}/g, "$<$1>")) : text;
}

// Our own text and the user's stand in these. A place may be called Light.
const NOT_STREAMLITS = `[data-testid=stMarkdownContainer], [data-testid=stCaptionContainer],
  [data-testid=stHtml], [data-testid=stMetricValue], [data-testid=stFileChipName], [data-tag], svg,
  table, code, textarea, [role=option]:not([data-key^="__"], :has([data-testid=stSelectAll]))`;
const IS_STREAMLITS = '[data-testid=stTooltipContent], [data-testid=stFileUploaderDropzone] button';
const ATTRIBUTES = ["placeholder", "aria-label", "title", "alt"];

// Text nodes and attributes both have a nodeValue. React keeps working as long as the node stays.
function translate(node, element) {
  const isOurs = node.nodeType === Node.TEXT_NODE && element.closest(NOT_STREAMLITS);
  if (isOurs && !element.closest(IS_STREAMLITS)) return;
  const [english, shown] = speaker.english.get(node) ?? [];
  const source = node.nodeValue === shown ? english : node.nodeValue;
  const text = translated(source);
  if (text === node.nodeValue) return;
  speaker.english.set(node, [source, text]);
  node.nodeValue = text;
}

function translateWithin(root) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
  for (let node = root; node; node = walker.nextNode()) {
    if (node.nodeType === Node.TEXT_NODE && node.parentElement) translate(node, node.parentElement);
    for (const name of node.nodeType === Node.ELEMENT_NODE ? ATTRIBUTES : []) {
      if (node.hasAttribute(name)) translate(node.getAttributeNode(name), node);
    }
  }
}

speaker.observer?.disconnect();
if (speaker.observer || Object.keys(words).length) translateWithin(document.body);
if (Object.keys(words).length) {
  speaker.observer = new MutationObserver((changes) => {
    for (const change of changes) {
      (change.type === "childList" ? change.addedNodes : [change.target]).forEach(translateWithin);
    }
  });
  const watched = { childList: true, characterData: true, attributeFilter: ATTRIBUTES };
  speaker.observer.observe(document.body, { subtree: true, ...watched });
}
