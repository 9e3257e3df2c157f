/** Scrolls the sidebar to this page's entry, in browsers where the style sheet cannot. */
export function showCurrentPage(sidebar) {
  const scroll = () => reveal(sidebar.querySelector('[aria-current]'), sidebar);
  scroll();
  sidebar.addEventListener('toggle', scroll);
  // An open menu covers the page, and would hide what has the focus.
  sidebar.addEventListener('focusout', ({ relatedTarget }) => {
    if (relatedTarget?.closest('.site-page') && sidebar.matches(':popover-open')) sidebar.hidePopover();
  });
}

/** Marks the entry of the table of contents whose section is being read. */
export function markCurrentSection(links) {
  const headings = links.map((link) => document.getElementById(link.getAttribute('href').slice(1)));
  let current;
  function mark() {
    const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    // The last sections may be too short ever to reach the top of the window.
    const line = isAtEnd ? innerHeight : 120;
    const link = links.findLast((_, index) => headings[index]?.getBoundingClientRect().top < line);
    if (link === current) return;
    current?.removeAttribute('aria-current');
    link?.setAttribute('aria-current', 'location');
    reveal(link, link?.closest('.contents'));
    current = link;
  }
  mark();
  addEventListener('scroll', mark, { passive: true });
}

/** `scrollIntoView` would also move the page, and the place from which the Tab key starts. */
function reveal(link, list) {
  if (!link) return;
  const [inner, outer] = [link, list].map((node) => node.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) list.scrollTop += inner.top - outer.top - outer.height / 2;
}
