import { element } from './element.js';

const SHOWS_RESULT_MS = 2000;

export function addCopyButtons(blocks) {
  for (const block of blocks) {
    const button = element('button', { type: 'button', 'aria-live': 'polite' }, 'Copy');
    const frame = element('div', { class: 'site-code' });
    block.replaceWith(frame);
    frame.append(block, button);
    let timer;
    button.addEventListener('click', async () => {
      button.textContent = (await copy(block)) ? 'Copied' : 'Selected';
      clearTimeout(timer);
      timer = setTimeout(() => (button.textContent = 'Copy'), SHOWS_RESULT_MS);
    });
  }
}

async function copy(block) {
  try {
    // With its last line break, a command would run as soon as it is pasted.
    await navigator.clipboard.writeText(block.textContent.replace(/\n$/, ''));
    return true;
  } catch {
    // A page that came over plain HTTP has no `navigator.clipboard`.
    getSelection().selectAllChildren(block);
    return document.execCommand('copy');
  }
}
