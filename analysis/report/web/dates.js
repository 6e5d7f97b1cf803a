// Steps as people read them.
const dateOf = (step) => data.dates[step] ?? "";
const whenOf = (step) => (dateOf(step) === "" ? `step ${step}` : dateOf(step));
const fullWhenOf = (step) => (dateOf(step) === "" ? `step ${step}` : `${dateOf(step)} (step ${step})`);
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
const nameOf = (id) => (Object.hasOwn(data.names, id) ? `${data.names[id]} (${id})` : id);
