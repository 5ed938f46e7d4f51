// Numbers, times and names as people read them.

export const number = (value) => Number(value).toLocaleString('en');
export const count = (value, noun) => `${number(value)} ${noun}${Number(value) === 1 ? '' : 's'}`;
export const capital = (word) => word[0].toUpperCase() + word.slice(1).toLowerCase().replaceAll('_', ' ');
export const dotted = (...parts) => parts.filter(Boolean).join(' · ');
export const naturally = new Intl.Collator('en', { numeric: true }).compare;

export function some(names, total = names.length, most = 3) {
  const shown = names.slice(0, most);
  return shown.join(', ') + (total > shown.length ? ` and ${number(total - shown.length)} more` : '');
}

export function span(millis) {
  if (millis < 1000) return `${Math.max(0, Math.round(millis))} ms`;
  if (millis < 10_000) return `${(millis / 1000).toFixed(1)} s`;
  if (millis < 120_000) return `${Math.floor(millis / 1000)} s`;
  if (millis < 7_200_000) return `${Math.floor(millis / 60_000)} min`;
  return `${Math.floor(millis / 3_600_000)} h`;
}

/** The time of day, with the date unless that is today's. */
export function moment(time) {
  const date = new Date(time);
  const clock = date.toLocaleTimeString('en-GB');
  const today = date.toDateString() === new Date().toDateString();
  return today ? clock : `${date.toLocaleDateString('en-GB', { dateStyle: 'medium' })}, ${clock}`;
}
