export { createTimestampRequest, type TimestampRequestOptions } from './request.js';
export { createTimestampResponse, type TimestampRejectionOptions, type TimestampResponseOptions } from './response.js';
export type { TimestampFailure } from './schemas.js';
export { type TimestampVerifyOptions, type VerifiedTimestamp, verifyTimestamp } from './verify.js';
