// Every page works without this script. It adds search as you type, and buttons that copy.
const search = document.querySelector('input[type=search]');
if (search) {
  search.addEventListener('input', () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const rows = [...document.querySelectorAll('tr[data-text]')];
    rows.forEach(row => row.hidden = !words.every(word => row.dataset.text.includes(word)));
    document.querySelectorAll('tbody').forEach(group => group.hidden = !group.querySelector('tr[data-text]:not([hidden])'));
    document.getElementById('shown').textContent = rows.filter(row => !row.hidden).length;
  });
  document.addEventListener('keydown', event => {
    if (event.key === '/' && event.target !== search) {
      event.preventDefault();
      search.focus();
    }
  });
}

for (const button of document.querySelectorAll('button[data-copy]')) {
  button.hidden = !navigator.clipboard;
  button.addEventListener('click', async () => {
    await navigator.clipboard.writeText(button.previousElementSibling.textContent);
    button.textContent = 'Copied';
    setTimeout(() => button.textContent = 'Copy', 1500);
  });
}
