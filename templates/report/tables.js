// Sorts by the clicked column; missing values go last either way.
for (const heading of document.querySelectorAll("#cases thead th")) {
  heading.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const key = (row) => {
      const cell = row.cells[heading.cellIndex];
      return cell.dataset.value ?? cell.textContent.trim();
    };
    const number = (text) => (/^[-+]?[\d.]+(e[-+]?\d+)?( |$)/.test(text) ? parseFloat(text) : NaN);
    const body = heading.closest("table").tBodies[0];
    body.append(...[...body.rows].sort((first, second) => {
      const [a, b] = [key(first), key(second)];
      if (!a || !b) return !a - !b;
      return sign * (number(a) - number(b) || a.localeCompare(b, "en", { numeric: true }));
    }));
  });
}

document.querySelector("#filter")?.addEventListener("input", ({ target }) => {
  for (const row of document.querySelector("#cases").tBodies[0].rows) {
    row.hidden = !row.textContent.toLowerCase().includes(target.value.toLowerCase());
  }
});

for (const link of document.querySelectorAll("#cases a")) {
  link.addEventListener("click", () => { document.querySelector(link.hash).open = true; });
}
