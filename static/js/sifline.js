// Behaviour that every page shares. Markup asks for it with data attributes.
"use strict";

window.Sifline = (() => {
  const sprite = document.currentScript.dataset.sprite;
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  /** On Back, a browser refills plain forms at about the time that the page is shown, and raises no event for it. */
  function afterRefilling(update) {
    window.addEventListener("pageshow", ({ persisted }) => persisted || setTimeout(update));
  }

  /** POST JSON. Resolves to {ok, status, data} for any answer; rejects only when there is none. */
  async function post(url, json, { signal } = {}) {
    const token = document.querySelector("meta[name=csrf-token]")?.content ?? "";
    const response = await fetch(url, {
      method: "POST",
      headers: { "Content-Type": "application/json", Accept: "application/json", "X-CSRFToken": token },
      body: JSON.stringify(json),
      signal,
    });
    const data = await response.json().catch(() => null);
    // A lapsed session is redirected to the sign-in page, which must not pass for success.
    return { ok: response.ok && !(response.redirected && data === null), status: response.status, data };
  }

  function icon(name) {
    const create = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
    const svg = create("svg");
    svg.setAttribute("class", "icon");
    svg.setAttribute("aria-hidden", "true");
    svg.appendChild(create("use")).setAttribute("href", `${sprite}#${name}`);
    return svg;
  }

  function searchable(select, options = {}) {
    if (select.tomselect) return select.tomselect;
    const blank = select.querySelector("option[value='']");
    const placeholder = blank && !/^-*$/.test(blank.text) ? blank.text : "Type to search";
    const plugins = select.multiple ? ["remove_button"] : select.required ? [] : ["clear_button"];
    select.ariaHidden = "true"; // its label moves to the search box
    return new TomSelect(select, { placeholder, plugins, maxOptions: 200, hidePlaceholder: true, ...options });
  }

  /** A fieldset that applies to one value of another field. While it does not, it is hidden and not sent. */
  function showWhen(fieldset) {
    const form = fieldset.form;
    const update = () => {
      const applies = form.elements[fieldset.dataset.when].value === fieldset.dataset.is;
      fieldset.hidden = fieldset.disabled = !applies;
    };
    form.addEventListener("change", ({ target }) => target.name === fieldset.dataset.when && update());
    // Never open with a value or an error out of sight.
    const open = () => {
      if (all("input[type=text], [aria-invalid]", fieldset).some((input) => input.value || input.ariaInvalid)) {
        fieldset.hidden = fieldset.disabled = false;
      } else update();
    };
    open();
    afterRefilling(open);
  }

  function selectRows(form) {
    const rows = all("[name=selected]", form);
    const page = form.querySelector("[data-select-page]");
    const everything = form.querySelector("[name=all]");
    const update = ({ target }) => {
      if (target === page || (target === everything && target.checked)) {
        for (const row of rows) row.checked = target.checked;
      }
      const count = rows.filter((row) => row.checked).length;
      page.checked = count === rows.length;
      page.indeterminate = count > 0 && !page.checked;
      if (everything && !page.checked) everything.checked = false;
      form.querySelector(".bulk-bar").hidden = count === 0;
      form.querySelector("[data-selected-count]").textContent = `${everything?.checked ? "All" : count} selected`;
    };
    form.addEventListener("change", update);
    afterRefilling(() => update({}));
  }

  // A table that is wider or longer than its box can be scrolled with the keyboard.
  const scrollers = new ResizeObserver((entries) => {
    for (const { target: box } of entries) {
      if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
    }
  });

  /** Give the shared behaviour to markup, including any added after the page loaded. */
  function enhance(root = document) {
    all("select[data-searchable]", root).forEach((select) => searchable(select));
    all("fieldset[data-when]", root).forEach(showWhen);
    all("form[data-bulk]", root).forEach(selectRows);
    all(".table-responsive, .study-table", root).forEach((box) => scrollers.observe(box));
  }

  document.addEventListener("click", ({ target }) => {
    const toggle = target.closest("[data-menu-toggle]");
    toggle?.setAttribute("aria-expanded", toggle.closest(".side").classList.toggle("side-open"));
    if (target.closest("[data-print]")) window.print();
  });

  document.addEventListener("keydown", (event) => {
    const search = document.querySelector("input[type=search]");
    if (event.key === "/" && search && !event.target.closest("input, textarea, select, [contenteditable]")) {
      event.preventDefault();
      search.focus();
    }
  });

  // Paper cannot be clicked open.
  window.addEventListener("beforeprint", () => {
    const closed = all(".events details:not([open])");
    closed.forEach((details) => (details.open = true));
    window.addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
  });

  /** On a low screen the menu scrolls: open it at the present page. */
  function revealInMenu(link) {
    const menu = link.closest(".side-menu");
    const below = link.getBoundingClientRect().bottom - menu.getBoundingClientRect().bottom;
    if (below > 0) menu.scrollTop = below + 2 * link.offsetHeight;
  }

  enhance();
  afterRefilling(() => {
    for (const select of all("select.tomselected")) {
      const chosen = [...select.selectedOptions].map((option) => option.value).filter(Boolean);
      if (String(chosen) !== String(select.tomselect.items)) select.tomselect.setValue(chosen, true);
    }
  });
  all(".side-menu a[aria-current]").forEach(revealInMenu);
  document.querySelector("input[aria-invalid=true], textarea[aria-invalid=true]")?.focus();

  return { post, icon, searchable, enhance };
})();
