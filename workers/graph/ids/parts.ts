// Ids of several parts, as assembly/join.ts spells them.

/** A part of an id as it stands before the next. */
export const leadingPart = (part: string): string => `${part.replaceAll('%', '%25').replaceAll(':', '%3A')}:`;

export const partOf = (leading: string): string => leading.slice(0, -1).replace(/%25|%3A/g, decodeURIComponent);
