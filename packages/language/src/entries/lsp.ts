export { startServer, type ServerOptions } from '../lsp/server.js';
