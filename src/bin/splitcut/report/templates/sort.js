// Sorts the table of models, and opens the model that a link leads to. The rest of the page needs no script.
"use strict";

const body = document.querySelector("#models tbody");
const headings = [...document.querySelector("#models thead").lastElementChild.cells];

function sortBy(heading) {
  const isText = heading.classList.contains("text");
  const previous = heading.getAttribute("aria-sort");
  const ascending = previous ? previous === "descending" : isText;
  const key = (row) => {
    const cell = row.cells[heading.cellIndex];
    return (isText ? cell.textContent.trim() : cell.dataset.value) ?? "";
  };
  const compare = isText ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => a - b;
  const rows = [...body.rows].sort((one, other) => {
    const [a, b] = [key(one), key(other)];
    // Empty cells come last in both directions.
    if (a === "" || b === "") return (a === "") - (b === "");
    return ascending ? compare(a, b) : compare(b, a);
  });
  body.append(...rows);
  headings.forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
}

function reveal(hash) {
  const model = document.getElementById(hash.slice(1));
  for (let details = model; details; details = details.parentElement.closest("details")) details.open = true;
}

headings.forEach((heading) => heading.addEventListener("click", () => sortBy(heading)));
document.addEventListener("click", (event) => reveal(event.target.closest("a")?.getAttribute("href") ?? ""));
reveal(location.hash);
