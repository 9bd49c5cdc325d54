"use strict";

function enableFilter(form) {
  const items = [...document.querySelectorAll("[data-outcome]")].map((element) => ({
    element,
    text: element.textContent.toLowerCase(),
    count: Number(element.dataset.count ?? 0),
  }));
  const total = items.reduce((sum, item) => sum + item.count, 0);

  function apply() {
    const words = document.getElementById("words").value.toLowerCase().split(/\s+/);
    const outcomes = [...form.querySelectorAll("input:checked")].map((box) => box.value);
    let shown = 0;
    for (const { element, text, count } of items) {
      const isWanted = outcomes.includes(element.dataset.outcome) && words.every((word) => text.includes(word));
      element.classList.toggle("filtered", !isWanted);
      shown += isWanted ? count : 0;
    }
    document.getElementById("shown").textContent = `${shown} of ${total} results`;
  }

  form.hidden = false;
  form.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  apply();
}

document.querySelectorAll("#filter").forEach(enableFilter);
