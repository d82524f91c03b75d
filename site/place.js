// Keeps the user's place while results arrive: the keyboard's, and the eye's.

/** @type {{control: Element, top: number, scroll: number} | undefined} The control in a tab that was last used, and where it stood. */
let held;
/** @type {{button: HTMLElement, heirs: HTMLElement[]} | undefined} The button that has the keyboard, and those that may take over. */
let focused;

const BUTTONS = "button, summary";

/** @param {HTMLElement} element */
const isGone = (element) => !element.isConnected || element.matches(":disabled") || element.closest("[hidden]") !== null;

/** @param {Event} event */
function hold({ target }) {
  const control = target instanceof Element ? target.closest("#view :is(button, input, select, textarea), .slider input") : null;
  held = control ? { control, top: control.getBoundingClientRect().top, scroll: scrollY } : undefined;
}

function followScrolling() {
  if (!held) return;
  held.top = held.control.getBoundingClientRect().top;
  held.scroll = scrollY;
  if (held.top < 0 || held.top > innerHeight) held = undefined;
}

/** @param {FocusEvent} event */
function followFocus({ target }) {
  if (target !== held?.control) held = undefined;
  focused = undefined;
  if (!(target instanceof HTMLElement) || !target.matches(BUTTONS)) return;
  const all = /** @type {HTMLElement[]} */ ([...(target.closest(".card")?.querySelectorAll(BUTTONS) ?? [])]);
  const at = all.indexOf(target);
  const distance = (/** @type {HTMLElement} */ other) => Math.abs(all.indexOf(other) - at - 0.25);
  // A second press must not remove something else.
  const heirs = all.filter((other) => !other.matches(".removes")).sort((a, b) => distance(a) - distance(b));
  focused = { button: target, heirs };
}

function restore() {
  if (held?.control.isConnected && held.control.getClientRects().length > 0) {
    const shift = held.control.getBoundingClientRect().top - held.top;
    // A scroll is reported a frame late, and must not be taken for a move of the control meanwhile.
    const isScroll = Math.abs(shift + scrollY - held.scroll) < 1;
    if (!isScroll && Math.abs(shift) >= 1) scrollBy({ top: shift, behavior: "instant" });
    followScrolling();
  }
  if (!focused || !isGone(focused.button)) return;
  const { button, heirs } = focused;
  focused = undefined;
  if (![button, document.body].includes(/** @type {HTMLElement} */ (document.activeElement))) return;
  const heir = heirs.find((other) => !isGone(other) && other.getClientRects().length > 0);
  (heir ?? document.getElementById("answer-title"))?.focus({ preventScroll: true });
}

export function keepPlace() {
  for (const kind of ["click", "input"]) addEventListener(kind, hold, true);
  addEventListener("scroll", followScrolling);
  addEventListener("focusin", followFocus);
  addEventListener("pointerdown", ({ target }) => {
    // The page must not scroll back between a press elsewhere and its release.
    if (target !== held?.control) held = undefined;
    if (!focused?.button.contains(/** @type {Node} */ (target))) focused = undefined;
  });
  const app = /** @type {HTMLElement} */ (document.getElementById("app"));
  new MutationObserver(restore).observe(app, { subtree: true, childList: true, characterData: true, attributeFilter: ["hidden", "disabled", "class", "style"] });
}

/** To be called just before a list is redrawn. That may move the element with the keyboard, which then loses it. */
export function keepFocus() {
  const element = document.activeElement;
  if (!(element instanceof HTMLElement)) return;
  queueMicrotask(() => {
    if (document.activeElement === document.body) element.focus({ preventScroll: true });
  });
}
