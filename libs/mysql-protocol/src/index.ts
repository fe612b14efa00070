export { MAX_PACKET_BYTES, MysqlConnection, refuseConnection } from './connection';
export { mysqlErrorOf, ProtocolError } from './error-numbers';
export * from './handler';
export { SERVER_VERSION } from './handshake';
export { hashPassword, verifyPassword, verifyScramble } from './native-password';
