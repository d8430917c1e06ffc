import * as z from 'zod';

const EXPECTED = 'expected a share from 0 to 1, such as 0.1 or 10%';

const percentage = z
  .string()
  .regex(/^(100(\.0+)?|\d{0,2}\.\d+|\d{1,2}) ?%$/, EXPECTED)
  // An exponent, and not a division, so that 7% is exactly the number 0.07.
  .transform((text) => Number(`${parseFloat(text)}e-2`));

/** A share or a chance. */
export const fraction = z.union(
  [z.number().min(0, EXPECTED).max(1, EXPECTED), percentage],
  EXPECTED,
);
