/** Of a footer or the stripes' statistics, packed or not. */
export const MAX_METADATA_BYTES = 64 << 20;
/** Fields of one message: a file's stripes, or a stripe's streams. */
export const MAX_MESSAGE_FIELDS = 1 << 20;
/** Members count too. */
export const MAX_COLUMNS = 1 << 16;
export const MAX_DEPTH = 30;
export const MAX_BLOCK_BYTES = 32 << 20;
export const MAX_STRIPE_ROWS = 2 ** 31;
/** Of the streams that a query needs of one stripe, as they are stored. */
export const MAX_STRIPE_BYTES = 2 ** 31;
/** Dictionaries, and the chunk that each stream is at, in one thread. */
export const MAX_UNPACKED_BYTES = 1 << 30;
export const MAX_STRING_BYTES = 256 << 20;
/** Elements of one row's arrays and maps. */
export const MAX_ROW_VALUES = 1 << 24;
