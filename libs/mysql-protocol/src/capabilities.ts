export const Capability = {
  LONG_PASSWORD: 1 << 0,
  LONG_FLAG: 1 << 2,
  CONNECT_WITH_DB: 1 << 3,
  LOCAL_FILES: 1 << 7,
  PROTOCOL_41: 1 << 9,
  SSL: 1 << 11,
  TRANSACTIONS: 1 << 13,
  SECURE_CONNECTION: 1 << 15,
  MULTI_STATEMENTS: 1 << 16,
  MULTI_RESULTS: 1 << 17,
  PLUGIN_AUTH: 1 << 19,
  PLUGIN_AUTH_LENENC_DATA: 1 << 21,
  // No state is tracked. Without the flag, mysql2 takes the length before an OK packet's info for part of the text.
  SESSION_TRACK: 1 << 23,
  DEPRECATE_EOF: 1 << 24,
} as const;

export const SERVER_CAPABILITIES = Object.values(Capability).reduce((all, flag) => all | flag) & ~Capability.SSL;

export const ServerStatus = {
  IN_TRANSACTION: 1 << 0,
  AUTOCOMMIT: 1 << 1,
  MORE_RESULTS_EXISTS: 1 << 3,
  CURSOR_EXISTS: 1 << 6,
  LAST_ROW_SENT: 1 << 7,
} as const;

/** Doris announces utf8mb3, which makes mysql2 garble every character of four bytes. */
export const UTF8MB4_GENERAL_CI = 45;
export const BINARY_CHARACTER_SET = 63;
