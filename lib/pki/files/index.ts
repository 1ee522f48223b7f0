export { createCertificateBundle, readCertificates } from './certificates.js';
