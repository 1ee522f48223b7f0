export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export const geometricMean = (values) => values.reduce((product, value) => product * value ** (1 / values.length), 1);
