const form = document.querySelector('form');

function show() {
  const { locks, boats } = form.elements;
  const minutes = window.estimate({ locks: Number(locks.value), boats: Number(boats.value) });
  form.querySelector('output').value = `About ${minutes} minutes`;
}

form.querySelector('small').textContent = 'Version @VERSION@';
form.addEventListener('input', show);
show();
