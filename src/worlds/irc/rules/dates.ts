const DAY_MS = 86_400_000;

function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

const two = (value: number): string => String(Math.floor(value)).padStart(2, '0');

/** The hours, minutes and seconds past whole days. */
export function formatClock(ms: number): string {
  return [(ms / 3_600_000) % 24, (ms / 60_000) % 60, (ms / 1000) % 60].map(two).join(':');
}

export function wholeDays(ms: number): number {
  return Math.floor(ms / DAY_MS);
}

/** By arithmetic, since these bytes reach the digest and `Intl` differs between releases of Node. */
export function formatDate(unixMs: number): string {
  let [year, month, days] = [1970, 1, wholeDays(unixMs)];
  while (days >= daysIn(year, month)) {
    days -= daysIn(year, month);
    [year, month] = month === 12 ? [year + 1, 1] : [year, month + 1];
  }
  return `${year}-${two(month)}-${two(days + 1)} ${formatClock(unixMs)} UTC`;
}
