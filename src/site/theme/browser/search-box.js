import { element } from './element.js';

/** Makes the field a combobox. `scriptUrl` is that of a file in the site's own folder. */
export function setUpSearchBox(box, scriptUrl) {
  const input = box.querySelector('input');
  const status = element('p', { role: 'status' });
  const list = element('div', { role: 'listbox', id: 'site.results', 'aria-label': 'Results', tabindex: -1 });
  const panel = element('div', { class: 'site-results', hidden: '' }, status, list);
  box.append(panel);
  Object.assign(input, { role: 'combobox', ariaExpanded: 'false', autocomplete: 'off', spellcheck: false });
  input.setAttribute('aria-controls', list.id);
  let loading, shown;
  let selected = 0;

  // Script tags, as a page from `file://` can neither fetch nor import.
  const load = (name) =>
    new Promise((onload, onerror) => {
      document.head.append(Object.assign(element('script', { src: new URL(name, scriptUrl) }), { onload, onerror }));
    });
  const searcher = () =>
    (loading ??= Promise.all(['search.js', 'search-data.js'].map(load))
      .then(() => window.sluiceSearch.indexPages(window.sluicePages))
      .catch(() => (loading = undefined)));

  function setOpen(isOpen) {
    panel.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
  }

  function close() {
    setOpen(false);
    input.blur();
  }

  function select(index) {
    const options = list.children;
    options[selected]?.removeAttribute('aria-selected');
    selected = (index + options.length) % options.length;
    const option = options[selected];
    if (!option) return input.removeAttribute('aria-activedescendant');
    option.ariaSelected = 'true';
    input.setAttribute('aria-activedescendant', option.id);
    option.scrollIntoView({ block: 'nearest' });
  }

  function optionFor({ url, title, heading, excerpt }, index) {
    const marked = (parts) => parts.map((text, at) => (at % 2 ? element('mark', {}, text) : text));
    return element(
      'a',
      { role: 'option', id: `site.result.${index}`, tabindex: -1, href: new URL(`../${url}`, scriptUrl) },
      element('strong', {}, ...marked(heading)),
      element('small', {}, heading.join('') === title ? '' : title),
      element('span', {}, ...marked(excerpt)),
    );
  }

  async function showResults() {
    const query = input.value.trim();
    setOpen(query !== '');
    if (!list.firstChild) status.textContent = 'Searching…';
    const search = await searcher();
    if (query !== input.value.trim()) return;
    if (!search) return void (status.textContent = 'The search could not be loaded.');
    const { total, results } = search(query);
    const count = total > results.length ? `The best ${results.length} of ${total}` : total || 'No';
    status.textContent = `${count} result${total === 1 ? '' : 's'}`;
    list.replaceChildren(...results.map(optionFor));
    select(0);
  }

  for (const type of ['focus', 'input']) input.addEventListener(type, () => (shown = showResults()));
  input.addEventListener('keydown', async (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      select(selected + step);
    } else if (event.key === 'Escape') {
      event.preventDefault();
      close();
    } else if (event.key === 'Enter') {
      await shown;
      if (!panel.hidden) list.children[selected]?.click();
    }
  });
  list.addEventListener('click', close);
  // Not on `blur`, which also comes when a phone's keyboard is put away to read the results.
  for (const type of ['pointerdown', 'focusin'])
    addEventListener(type, ({ target }) => box.contains(target) || setOpen(false));
  panel.addEventListener('mousedown', (event) => event.preventDefault());
  addEventListener('keydown', (event) => {
    const isTyping = event.target.isContentEditable || event.target.matches('input, textarea, select');
    if (event.key !== '/' || event.ctrlKey || event.metaKey || isTyping) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}
