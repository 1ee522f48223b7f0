// Milliseconds, as a Date counts them.
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const YEAR_1950 = -631_152_000_000;
export const YEAR_2000 = 946_684_800_000;
export const YEAR_2050 = 2_524_608_000_000;
