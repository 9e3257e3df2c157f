// What a page gains from a script. It can be read, and left for any other page, without one.
import { addCopyButtons } from './copy-buttons.js';
import { markCurrentSection, showCurrentPage } from './navigation.js';
import { setUpSearchBox } from './search-box.js';

showCurrentPage(document.querySelector('.site-sidebar'));
markCurrentSection([...document.querySelectorAll('.site-page > .contents a')]);
setUpSearchBox(document.querySelector('.site-search'), document.currentScript.src);
addCopyButtons(document.querySelectorAll('main pre'));
