/** The rooms that notes speak of. Each private chat has a number after its name. */
export const PUBLIC = 'public';
export const PRIVATE = 'private';
export const DIRECT = 'direct';
