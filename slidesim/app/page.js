addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key == "s") {
    event.preventDefault();
    // A field that was cleared takes its default only on Enter, or when it is left.
    if (event.target.matches(".field .q-input :is(input, textarea)") && !event.target.value.trim())
      event.target.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    emitEvent("save");
  }
});

// A file that misses its place must not make the browser leave the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

// A choice such as the geometry draws its form again. The keyboard then goes on from the same field.
let lastField;
const nameOf = (field) => field && field.dataset.key + field.firstElementChild.textContent;
addEventListener("focusin", (event) => (lastField = nameOf(event.target.closest(".field")) ?? lastField));

// Only the newest request counts, and none if the user has gone on to type somewhere.
let rescue;
addEventListener("keydown", (event) => event.target != document.body && clearTimeout(rescue), true);
function rescueFocus(selector, sameField) {
  clearTimeout(rescue);
  rescue = setTimeout(() => {
    if (!document.activeElement.matches("body, :disabled")) return;
    const field = [...document.querySelectorAll(".field")].find((one) => sameField && nameOf(one) == lastField);
    (field?.querySelector("input") ?? document.querySelector(selector))?.focus({ preventScroll: true });
  }, 150);
}

// The message under the field in use may have come below the edge of the form.
function reveal(id) {
  const field = getHtmlElement(id);
  if (field?.matches(":focus-within")) field.scrollIntoView({ block: "nearest" });
}
