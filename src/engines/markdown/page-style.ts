/** The built-in page's style sheet. It names no font or image that would have to be fetched. */
export const PAGE_STYLE = /* css */ `
:root {
  color-scheme: light dark;
  --paper: #fdfdfb;
  --ink: #1f262b;
  --muted: #59656d;
  --line: #dde2e3;
  --tint: #f1f4f3;
  --accent: #09697f;
  --red: #b3261e;
  --amber: #8a5300;
  --green: #1a6e37;
  --blue: #1259b8;
  --purple: #7a3cb8;
  -webkit-text-size-adjust: 100%;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14181b;
    --ink: #dce2e5;
    --muted: #98a5ad;
    --line: #303940;
    --tint: #1e252a;
    --accent: #6cc6db;
    --red: #ff938a;
    --amber: #e8b765;
    --green: #86d29a;
    --blue: #86b9ff;
    --purple: #cda6f7;
  }
}

/* Text */
body {
  max-width: 46rem;
  margin: 0 auto;
  padding: 1.25rem 1.25rem 5rem;
  background: var(--paper);
  color: var(--ink);
  font: 1rem/1.65 system-ui, "Segoe UI", Roboto, Helvetica, sans-serif;
  overflow-wrap: break-word;
}
main > :first-child { margin-top: 0; }
p, ul, ol, dl, pre, table, blockquote, details { margin: 0 0 1.1em; }
ul, ol { padding-inline-start: 1.6em; }
li { margin: .25em 0; }
li > ul, li > ol { margin: 0; }
a { color: var(--accent); text-decoration-thickness: 1px; text-underline-offset: .18em; }
img, video { max-width: 100%; }
img[width] { height: auto; }
hr { margin: 2.5em 0; border: 0; border-top: 1px solid var(--line); }
blockquote { padding-inline-start: 1em; border-inline-start: 3px solid var(--accent); color: var(--muted); }
summary { cursor: pointer; }
[id] { scroll-margin-top: 1.5rem; }

/* Headings */
h1, h2, h3, h4, h5, h6 { margin: 1.8em 0 .6em; font-size: 1em; line-height: 1.25; }
h1 { font-size: clamp(1.9em, 6vw, 2.4em); letter-spacing: -.025em; }
h2 { padding-bottom: .3em; border-bottom: 1px solid var(--line); font-size: 1.45em; letter-spacing: -.015em; }
h3 { font-size: 1.17em; }
h5, h6 { color: var(--muted); }
.anchor { margin-inline-start: .35em; font-weight: 400; text-decoration: none; opacity: 0; }
.anchor::after { content: "#"; }
:hover > .anchor, .anchor:focus { opacity: 1; }
@media (hover: none) {
  :not(h1) > .anchor { opacity: .4; }
}

/* Code */
code, kbd, pre { font: .875em/1.55 ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; direction: ltr; unicode-bidi: isolate; }
code, kbd { padding: .12em .3em; border-radius: 4px; background: var(--tint); font-weight: inherit; }
kbd, pre { border: 1px solid var(--line); }
pre { padding: .9em 1.1em; border-radius: 8px; background: var(--tint); overflow-x: auto; tab-size: 4; }
pre code { padding: 0; background: none; font: inherit; }

.token:is(.comment, .prolog, .doctype, .cdata, .shell-symbol, .coord) { color: var(--muted); }
.token:is(.keyword, .atrule, .important:not(.shell-symbol), .directive) { color: var(--purple); }
.token:is(.string, .char, .attr-value, .regex, .inserted, .code-snippet) { color: var(--green); }
.token:is(.number, .boolean, .constant, .symbol, .variable, .entity, .attr-name) { color: var(--amber); }
.token:is(.function, .property, .key, .tag, .selector, .url) { color: var(--blue); }
.token:is(.class-name, .builtin, .namespace) { color: var(--accent); }
.token.deleted { color: var(--red); }
.token:is(.interpolation, .script, .style) { color: var(--ink); }
.token:is(.bold, .title) { font-weight: 600; }
.token.italic { font-style: italic; }

/* Alerts */
.markdown-alert { --alert: var(--blue); margin: 0 0 1.1em; padding: .75em 1em; border-inline-start: 3px solid var(--alert); border-radius: 4px; background: color-mix(in srgb, var(--alert) 7%, transparent); }
.markdown-alert-tip { --alert: var(--green); }
.markdown-alert-important { --alert: var(--purple); }
.markdown-alert-warning { --alert: var(--amber); }
.markdown-alert-caution { --alert: var(--red); }
.markdown-alert > :last-child { margin-bottom: 0; }
.markdown-alert-title { margin-bottom: .25em; color: var(--alert); font-weight: 600; }

/* Math. The other class names are Temml's, for what browsers' MathML does not draw. */
main { counter-reset: equation; }
math { font-family: "Cambria Math", "STIX Two Math", "Noto Sans Math", "Latin Modern Math", math; font-size: 1.08em; direction: ltr; }
math[display="block"] { margin: 1.1em 0; padding: .2em 0; overflow: auto hidden; }
.math-error { color: var(--red); }
.tml-left { text-align: left; text-align: -webkit-left; }
.tml-right { text-align: right; text-align: -webkit-right; }
.tml-jot mtd { padding-block: .7ex; }
.tml-eqn::before { counter-increment: equation; content: "(" counter(equation) ")"; }
.tml-fbox { padding: 3pt; border: 1px solid; }
.tml-vec, .chr-sml-vec, .chr-med-vec, .chr-lrg-vec { scale: .75; }
@supports not (-moz-appearance: none) {
  menclose { position: relative; }
  .tml-overline { padding-top: .1em; border-top: .065em solid; }
  .tml-underline { padding-bottom: .1em; border-bottom: .065em solid; }
  .tml-cancel { position: absolute; inset: 0; background: linear-gradient(var(--across, to bottom right), transparent 47%, currentColor 0 53%, transparent 0); }
  .downstrike { --across: to top right; }
  .sout { --across: to top; }
}

/* A wide table scrolls by itself, and leaves the page still. */
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: .92em; line-height: 1.5; }
th, td { padding: .55em min(.8em, 2vw); border-bottom: 1px solid var(--line); vertical-align: baseline; }
th { border-bottom-width: 2px; }
th:not([align]) { text-align: start; }
tr > :first-child { padding-inline-start: 0; }
tr > :last-child { padding-inline-end: 0; }
td { font-variant-numeric: tabular-nums; }

/* Task lists and footnotes */
.task-list-item { list-style: none; }
.task-list-item input {
  appearance: none;
  width: 1em;
  height: 1em;
  margin: 0;
  margin-inline: -1.5em .2em;
  border: 1px solid var(--muted);
  border-radius: 3px;
  font: inherit;
  vertical-align: -.12em;
}
.task-list-item :checked { border-color: var(--accent); background: var(--accent); print-color-adjust: exact; }
.task-list-item :checked::after {
  content: "";
  display: block;
  height: 100%;
  background: var(--paper);
  clip-path: polygon(10% 54%, 22% 42%, 40% 60%, 78% 18%, 90% 30%, 40% 84%);
}
sup { line-height: 0; }
sup a, .footnotes [data-footnote-backref] { padding: 0 .15em; text-decoration: none; }
.footnotes { margin-top: 3em; padding-top: 1em; border-top: 1px solid var(--line); color: var(--muted); font-size: .9em; }
.footnotes p { margin: 0; }
.footnotes :target { color: var(--ink); }
.sr-only { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

/* The table of contents is folded above the text, or stands open beside it where there is room. */
.contents { font-size: .9em; line-height: 1.35; }
.contents details { margin-bottom: 1.75rem; border: 1px solid var(--line); border-radius: 8px; }
.contents summary { padding: .7em 1em; color: var(--muted); font-weight: 600; }
.contents ul { margin: 0 0 .5em; padding: 0; list-style: none; }
.contents li { margin: 0; }
.contents a { display: block; padding: .45em 1em; color: var(--ink); text-decoration: none; }
.contents .sub a { padding-inline-start: 2em; color: var(--muted); }
.contents li a:hover { color: var(--accent); }
@media screen and (min-width: 66rem) {
  body { padding-top: 3.5rem; font-size: 1.0625rem; }
  .has-contents { display: grid; grid-template-columns: minmax(0, 46rem) 14rem; gap: 3.5rem; max-width: 63.5rem; }
  .contents { position: sticky; top: 2rem; order: 1; align-self: start; max-height: calc(100vh - 4rem); overflow-y: auto; font-size: .85em; }
  .contents details { margin: 0; border-width: 0; border-inline-start-width: 1px; border-radius: 0; }
  .contents a { padding-block: .35em; }
  @supports selector(::details-content) {
    .contents ::details-content { content-visibility: visible; }
    .contents summary { list-style: none; pointer-events: none; }
  }
}

@media print {
  .contents, .anchor { display: none; }
  pre { white-space: pre-wrap; }
}
`;
