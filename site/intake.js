// Takes a table on the opening page, which is there before any WebAssembly is.

/** @typedef {string | File[]} Input */

/** @type {((input: Input) => void) | undefined} */
let take;
/** @type {Input | undefined} */
let waiting;

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {Input} input */
function offer(input) {
  const isText = typeof input === "string";
  if ((isText ? input.trim() : input).length === 0) return;
  // Until the page's code has the text, the box is all that holds it.
  if (isText) element("home-text").value = take ? "" : input;
  if (take) return take(input);
  waiting = input;
  element("home-status").textContent = "Opening…";
}

export function watchHome() {
  const [box, picker] = [element("home-text"), element("home-file")];
  element("home-open").addEventListener("click", () => (box.value.trim() ? offer(box.value) : (location.hash = "new")));
  picker.addEventListener("change", () => {
    offer([...(picker.files ?? [])]);
    picker.value = "";
  });
  // Once the page's code is here, it takes every paste and drop outside the box.
  const isEarly = () => !take && !document.documentElement.classList.contains("in-app");
  addEventListener("paste", (event) => {
    if (event.target === box ? box.value !== "" : !isEarly()) return;
    event.preventDefault();
    offer(event.clipboardData?.getData("text/plain") ?? "");
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!isEarly() || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    offer([...event.dataTransfer.files]);
  });
}

/** @param {(input: Input) => void} report */
export function onHomeInput(report) {
  take = report;
  element("home-status").textContent = "";
  // The box may have been typed in since.
  if (waiting) offer(typeof waiting === "string" ? element("home-text").value : waiting);
}
