// What the browser remembers. Where it forbids storage, things last until the page is left.

function remembered(area, key) {
  let value = null;

  try {
    value = JSON.parse(window[area].getItem(`aquad-${key}`));
  } catch (error) {
    console.info(`${key} is not remembered: ${error.message}`);
  }
  return {
    get: () => value,
    set(next) {
      value = next;
      try {
        window[area].setItem(`aquad-${key}`, JSON.stringify(next));
      } catch (error) {
        console.info(`${key} will not be remembered: ${error.message}`);
      }
    },
  };
}

export const forGood = (key) => remembered('localStorage', key);
export const forThisTab = (key) => remembered('sessionStorage', key);
