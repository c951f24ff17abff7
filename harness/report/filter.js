// Filters each corpus's records by kind and by text, and shows a page of them at a time.
// Without scripts the page lists them all, the changed ones first.
const PAGE = 100;
for (const list of document.querySelectorAll(".review")) {
  const form = list.querySelector("form");
  const more = list.querySelector(".more");
  const rows = [...list.querySelectorAll("[data-kind]")];
  const texts = new Map();
  const textOf = (row) => texts.get(row) ?? texts.set(row, row.textContent.toLowerCase()).get(row);
  let limit = PAGE;

  const show = () => {
    const kind = form.elements.kind.value;
    const words = form.elements.words.value.toLowerCase().split(/\s+/).filter(Boolean);
    let found = 0;
    for (const row of rows) {
      const own = row.dataset.kind;
      const wanted = kind === "all" || kind === own || (kind === "differing" && own !== "same");
      const fits = wanted && words.every((word) => textOf(row).includes(word));
      row.classList.toggle("shown", fits && ++found <= limit);
    }
    const shown = Math.min(found, limit).toLocaleString("en");
    form.elements.count.value = `showing ${shown} of ${found.toLocaleString("en")}`;
    more.hidden = found <= limit;
  };

  form.addEventListener("input", () => { limit = PAGE; show(); });
  form.addEventListener("submit", (event) => event.preventDefault());
  more.addEventListener("click", () => { limit *= 2; show(); });
  show();
}
