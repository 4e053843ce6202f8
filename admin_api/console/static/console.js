"use strict";

async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.textContent);
    return true;
  } catch {
    // Plain HTTP has no clipboard API. If this fails too, the text is at least selected.
    getSelection().selectAllChildren(source);
    return document.execCommand("copy");
  }
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("button");
  const { opens, closes, copies } = button?.dataset ?? {};
  if (opens) document.getElementById(opens).showModal();
  if (closes !== undefined) button.closest("dialog").close();
  if (copies) button.textContent = (await copy(document.getElementById(copies))) ? "Copied" : "Press Ctrl+C";
});

// A second click while the first is on its way would make a second key.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});

for (const dialog of document.querySelectorAll("dialog[data-once]")) {
  dialog.removeAttribute("open"); // it is there for browsers with no script
  dialog.showModal();
  dialog.addEventListener("close", () => dialog.remove());
  // Back must not find the secret in a page that the browser kept.
  addEventListener("pagehide", () => dialog.remove());
}

document.querySelector("[aria-invalid], .invalid input")?.focus();

// A chosen file goes into a text box, so that the preview and the import send the same text.
for (const picker of document.querySelectorAll("[data-fills]")) {
  picker.addEventListener("change", async () => {
    const bytes = new Uint8Array(await picker.files[0].arrayBuffer());
    const marked = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
    const box = picker.form.elements[picker.dataset.fills];
    try {
      box.value = new TextDecoder(marked, { fatal: true }).decode(bytes);
    } catch {
      box.value = new TextDecoder("windows-1252").decode(bytes);
    }
  });
}
